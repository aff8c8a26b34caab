//! Discovery, keys, authorization, token, userinfo and sign-out.

use askama::Template;
use aws_lc_rs::digest::{SHA256, digest};
use axum::{
    Form, Json, Router,
    extract::{Query, RawQuery, Request, State},
    http::{HeaderMap, StatusCode},
    middleware::{Next, from_fn_with_state},
    response::{Html, IntoResponse, Redirect, Response},
    routing::{get, post},
};
use base64::{
    Engine,
    prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD},
};
use jsonwebtoken::get_current_timestamp;
use serde::Deserialize;
use serde_json::{Value, json};
use url::Url;
use uuid::Uuid;

use crate::{CLIENT_ID, CLIENT_SECRET, Person, SharedState, Signing, sessions::Session};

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
        .route("/sign-out", get(sign_out))
        .layer(from_fn_with_state(shared.clone(), fail_if_told))
        .with_state(shared)
}

async fn fail_if_told(State(shared): State<SharedState>, request: Request, next: Next) -> Response {
    let failure = shared.lock().failures.get(request.uri().path()).cloned();
    match failure {
        Some((status, body)) => {
            let status = StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST);
            (status, Json(body)).into_response()
        }
        None => next.run(request).await,
    }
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
        "end_session_endpoint": format!("{address}/sign-out"),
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
    prompt: Option<String>,
    max_age: Option<u64>,
}

impl AuthorizationRequest {
    fn is_content_with(&self, session: &Session) -> bool {
        let age = get_current_timestamp().saturating_sub(session.auth_time);
        self.prompt.is_none() && self.max_age.is_none_or(|most| age < most)
    }
}

pub struct Grant {
    request: AuthorizationRequest,
    session: Session,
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
    headers: HeaderMap,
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
    let picked = hinted.map(|person| Session {
        person: person.clone(),
        auth_time: get_current_timestamp(),
    });
    let remembered = state.session(&headers);
    let remembered = remembered.filter(|session| request.is_content_with(session));
    let Some(session) = picked.or(remembered.cloned()) else {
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
    let cookie = [("set-cookie", state.remember(&headers, session.clone()))];
    state.codes.insert(code, Grant { request, session });
    Ok((cookie, Redirect::to(callback.as_str())).into_response())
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
    let Some(Grant { request, session }) = state.codes.remove(&form.code) else {
        return Err(refusal("invalid_grant"));
    };
    let challenge = BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, form.code_verifier.as_bytes()));
    if request.code_challenge != challenge || request.redirect_uri != form.redirect_uri {
        return Err(refusal("invalid_grant"));
    }

    let Session { person, auth_time } = session;
    if person.signing != Signing::Replayed {
        let now = get_current_timestamp();
        let amended_issuer = state.discovery.get("issuer").cloned();
        let issuer = amended_issuer.unwrap_or(json!(state.address));
        let mut standard_claims = json!({
            "iss": issuer,
            "aud": CLIENT_ID,
            "iat": now,
            "exp": now + 300,
            "nonce": request.nonce,
        });
        if request.max_age.is_some() || request.prompt.is_some() {
            standard_claims["auth_time"] = json!(auth_time);
        }
        let claims = overlay(standard_claims, &person.claims);
        state.last_id_token = state.key.sign(&claims, person.signing).map_err(refusal)?;
    }

    let access_token = Uuid::new_v4().to_string();
    let answer = json!({
        "access_token": access_token,
        "token_type": "Bearer",
        "id_token": state.last_id_token,
    });
    let answer = overlay(answer, &person.token_answer);
    state.access_tokens.insert(access_token, person);
    Ok(Json(answer))
}

async fn userinfo(
    State(shared): State<SharedState>,
    headers: HeaderMap,
) -> Result<Response, Refusal> {
    let state = shared.lock();
    let person = credentials(&headers, "Bearer ")
        .and_then(|token| state.access_tokens.get(token))
        .ok_or_else(|| refusal("invalid_token"))?;
    let subject = json!({ "sub": person.claims.get("sub") });
    let claims = overlay(subject, &person.userinfo);
    let Some(signing) = person.userinfo_signing else {
        return Ok(Json(claims).into_response());
    };
    let token = state.key.sign(&claims, signing).map_err(refusal)?;
    Ok(([("content-type", "application/jwt")], token).into_response())
}

#[derive(Deserialize)]
struct SignOutRequest {
    post_logout_redirect_uri: String,
    state: String,
}

async fn sign_out(
    State(shared): State<SharedState>,
    headers: HeaderMap,
    Query(request): Query<SignOutRequest>,
) -> Result<Redirect, Refusal> {
    shared.lock().forget(&headers);
    let parameters = [("state", &request.state)];
    let back = Url::parse_with_params(&request.post_logout_redirect_uri, parameters);
    Ok(Redirect::to(back.map_err(refusal)?.as_str()))
}
