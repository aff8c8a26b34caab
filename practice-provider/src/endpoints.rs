//! Discovery, keys, authorization, token and userinfo.

use askama::Template;
use aws_lc_rs::digest::{SHA256, digest};
use axum::{
    Form, Json, Router,
    extract::{Query, RawQuery, State},
    http::{HeaderMap, StatusCode},
    response::{Html, IntoResponse, Redirect, Response},
    routing::{get, post},
};
use base64::{
    Engine,
    prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD},
};
use serde::Deserialize;
use serde_json::{Value, json};
use url::Url;
use uuid::Uuid;

use crate::{CLIENT_ID, CLIENT_SECRET, Person, SharedState, Signing};

type Refusal = (StatusCode, Json<Value>);

fn refusal(error: impl ToString) -> Refusal {
    let body = json!({ "error": error.to_string() });
    (StatusCode::BAD_REQUEST, Json(body))
}

pub fn router(shared: SharedState) -> Router {
    Router::new()
        .route("/.well-known/openid-configuration", get(discovery))
        .route("/{path}/.well-known/openid-configuration", get(discovery))
        .route("/keys", get(keys))
        .route("/authorize", get(authorize))
        .route("/token", post(token))
        .route("/userinfo", get(userinfo))
        .with_state(shared)
}

/// Lays the fields of one object over those of another. A null removes a field.
fn overlay(mut base: Value, over: &Value) -> Value {
    if let (Some(base), Some(over)) = (base.as_object_mut(), over.as_object()) {
        base.extend(over.clone());
        base.retain(|_, value| !value.is_null());
    }
    base
}

async fn discovery(State(shared): State<SharedState>) -> Json<Value> {
    let state = shared.lock();
    let address = &state.address;
    let document = json!({
        "issuer": address,
        "authorization_endpoint": format!("{address}/authorize"),
        "token_endpoint": format!("{address}/token"),
        "userinfo_endpoint": format!("{address}/userinfo"),
        "jwks_uri": format!("{address}/keys"),
        "response_types_supported": ["code"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["ES256"],
        "code_challenge_methods_supported": ["S256"],
    });
    Json(overlay(document, &state.discovery))
}

async fn keys(State(shared): State<SharedState>) -> Result<Json<Value>, Refusal> {
    let mut state = shared.lock();
    state.key_fetches += 1;
    let key = state.key.public().map_err(refusal)?;
    Ok(Json(json!({ "keys": [key] })))
}

#[derive(Deserialize)]
struct AuthorizationRequest {
    redirect_uri: String,
    state: String,
    nonce: String,
    code_challenge: String,
    login_hint: Option<String>,
}

pub struct Grant {
    request: AuthorizationRequest,
    person: Person,
}

#[derive(Template)]
#[template(path = "choose.html")]
struct ChoosePage<'a> {
    name: &'a str,
    query: &'a str,
    people: &'a [Person],
}

async fn authorize(
    State(shared): State<SharedState>,
    RawQuery(query): RawQuery,
    Query(request): Query<AuthorizationRequest>,
) -> Result<Response, Refusal> {
    let mut state = shared.lock();
    if let Some(accepted) = &state.redirect_uri
        && *accepted != request.redirect_uri
    {
        return Err(refusal("invalid_redirect_uri"));
    }

    let hint = request.login_hint.as_ref();
    let hinted = state
        .people
        .iter()
        .find(|person| Some(&person.hint) == hint);
    let Some(person) = hinted.cloned() else {
        let page = ChoosePage {
            name: &state.name,
            query: &without_login_hint(&query.unwrap_or_default()),
            people: &state.people,
        };
        let html = page.render().map_err(refusal)?;
        return Ok(Html(html).into_response());
    };

    let code = Uuid::new_v4().to_string();
    let parameters = [("code", &code), ("state", &request.state)];
    let callback = Url::parse_with_params(&request.redirect_uri, parameters).map_err(refusal)?;
    state.codes.insert(code, Grant { request, person });
    Ok(Redirect::to(callback.as_str()).into_response())
}

fn without_login_hint(query: &str) -> String {
    let pairs: Vec<&str> = query
        .split('&')
        .filter(|pair| !pair.starts_with("login_hint="))
        .collect();
    pairs.join("&")
}

#[derive(Deserialize)]
struct TokenRequest {
    code: String,
    redirect_uri: String,
    code_verifier: String,
}

/// What follows the scheme in the `Authorization` header.
fn credentials<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    let header = headers.get("authorization")?.to_str().ok()?;
    header.strip_prefix(scheme)
}

async fn token(
    State(shared): State<SharedState>,
    headers: HeaderMap,
    Form(form): Form<TokenRequest>,
) -> Result<Json<Value>, Refusal> {
    let expected = BASE64_STANDARD.encode(format!("{CLIENT_ID}:{CLIENT_SECRET}"));
    if credentials(&headers, "Basic ") != Some(expected.as_str()) {
        return Err(refusal("invalid_client"));
    }

    let mut state = shared.lock();
    let Some(Grant { request, person }) = state.codes.remove(&form.code) else {
        return Err(refusal("invalid_grant"));
    };
    let challenge = BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, form.code_verifier.as_bytes()));
    if request.code_challenge != challenge || request.redirect_uri != form.redirect_uri {
        return Err(refusal("invalid_grant"));
    }

    if person.signing != Signing::Replayed {
        let now = jsonwebtoken::get_current_timestamp();
        let amended_issuer = state.discovery.get("issuer").cloned();
        let issuer = amended_issuer.unwrap_or(json!(state.address));
        let standard_claims = json!({
            "iss": issuer,
            "aud": CLIENT_ID,
            "iat": now,
            "exp": now + 300,
            "nonce": request.nonce,
        });
        let claims = overlay(standard_claims, &person.claims);
        state.last_id_token = state.key.sign(&claims, person.signing).map_err(refusal)?;
    }

    let access_token = Uuid::new_v4().to_string();
    state.access_tokens.insert(access_token.clone(), person);
    Ok(Json(json!({
        "access_token": access_token,
        "token_type": "Bearer",
        "id_token": state.last_id_token,
    })))
}

async fn userinfo(
    State(shared): State<SharedState>,
    headers: HeaderMap,
) -> Result<Json<Value>, Refusal> {
    let state = shared.lock();
    let person = credentials(&headers, "Bearer ")
        .and_then(|token| state.access_tokens.get(token))
        .ok_or_else(|| refusal("invalid_token"))?;
    let subject = json!({ "sub": person.claims.get("sub") });
    Ok(Json(overlay(subject, &person.userinfo)))
}
