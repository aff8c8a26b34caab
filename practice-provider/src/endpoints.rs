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

use crate::{CLIENT_ID, CLIENT_SECRET, Person, Shared, Signing};

type Answer<T> = Result<T, (StatusCode, Json<Value>)>;

fn refusal(error: impl ToString) -> (StatusCode, Json<Value>) {
    (
        StatusCode::BAD_REQUEST,
        Json(json!({ "error": error.to_string() })),
    )
}

pub fn router(shared: Shared) -> Router {
    Router::new()
        .route("/.well-known/openid-configuration", get(discovery))
        .route("/{path}/.well-known/openid-configuration", get(discovery))
        .route("/keys", get(keys))
        .route("/authorize", get(authorize))
        .route("/token", post(token))
        .route("/userinfo", get(userinfo))
        .with_state(shared)
}

fn overlay(mut base: Value, over: &Value) -> Value {
    if let (Some(base), Some(over)) = (base.as_object_mut(), over.as_object()) {
        base.extend(over.clone());
        base.retain(|_, value| !value.is_null());
    }
    base
}

async fn discovery(State(shared): State<Shared>) -> Json<Value> {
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

async fn keys(State(shared): State<Shared>) -> Answer<Json<Value>> {
    let mut state = shared.lock();
    state.key_fetches += 1;
    Ok(Json(
        json!({ "keys": [state.key.public().map_err(refusal)?] }),
    ))
}

#[derive(Deserialize)]
struct Authorization {
    redirect_uri: String,
    state: String,
    nonce: String,
    code_challenge: String,
    login_hint: Option<String>,
}

pub struct Grant {
    request: Authorization,
    person: Person,
}

#[derive(Template)]
#[template(path = "choose.html")]
struct Choose<'a> {
    name: &'a str,
    query: &'a str,
    people: &'a [Person],
}

async fn authorize(
    State(shared): State<Shared>,
    RawQuery(query): RawQuery,
    Query(request): Query<Authorization>,
) -> Answer<Response> {
    let mut state = shared.lock();
    if state
        .redirect_uri
        .as_ref()
        .is_some_and(|only| *only != request.redirect_uri)
    {
        return Err(refusal("invalid_redirect_uri"));
    }
    let Some(person) = state
        .people
        .iter()
        .find(|person| Some(&person.hint) == request.login_hint.as_ref())
        .cloned()
    else {
        let query = query.unwrap_or_default();
        let query: Vec<&str> = query
            .split('&')
            .filter(|pair| !pair.starts_with("login_hint="))
            .collect();
        let page = Choose {
            name: &state.name,
            query: &query.join("&"),
            people: &state.people,
        };
        return Ok(Html(page.render().map_err(refusal)?).into_response());
    };
    let code = Uuid::new_v4().to_string();
    let back = Url::parse_with_params(
        &request.redirect_uri,
        [("code", &code), ("state", &request.state)],
    )
    .map_err(refusal)?;
    state.codes.insert(code, Grant { request, person });
    Ok(Redirect::to(back.as_str()).into_response())
}

#[derive(Deserialize)]
struct Exchange {
    code: String,
    redirect_uri: String,
    code_verifier: String,
}

fn authorization<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    headers
        .get("authorization")?
        .to_str()
        .ok()?
        .strip_prefix(scheme)
}

async fn token(
    State(shared): State<Shared>,
    headers: HeaderMap,
    Form(exchange): Form<Exchange>,
) -> Answer<Json<Value>> {
    if authorization(&headers, "Basic ")
        != Some(&BASE64_STANDARD.encode(format!("{CLIENT_ID}:{CLIENT_SECRET}")))
    {
        return Err(refusal("invalid_client"));
    }
    let mut state = shared.lock();
    let challenge =
        BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, exchange.code_verifier.as_bytes()));
    let Grant { request, person } = (state.codes.remove(&exchange.code))
        .filter(|grant| {
            grant.request.code_challenge == challenge
                && grant.request.redirect_uri == exchange.redirect_uri
        })
        .ok_or_else(|| refusal("invalid_grant"))?;
    if person.signing != Signing::Replayed {
        let now = jsonwebtoken::get_current_timestamp();
        let issuer = state
            .discovery
            .get("issuer")
            .cloned()
            .unwrap_or(json!(state.address));
        let own = json!({ "iss": issuer, "aud": CLIENT_ID, "iat": now, "exp": now + 300, "nonce": request.nonce });
        state.last_id_token = state
            .key
            .sign(&overlay(own, &person.claims), person.signing)
            .map_err(refusal)?;
    }
    let access_token = Uuid::new_v4().to_string();
    state.access_tokens.insert(access_token.clone(), person);
    Ok(Json(
        json!({ "access_token": access_token, "token_type": "Bearer", "id_token": state.last_id_token }),
    ))
}

async fn userinfo(State(shared): State<Shared>, headers: HeaderMap) -> Answer<Json<Value>> {
    let state = shared.lock();
    let person =
        authorization(&headers, "Bearer ").and_then(|token| state.access_tokens.get(token));
    let person = person.ok_or_else(|| refusal("invalid_token"))?;
    Ok(Json(overlay(
        json!({ "sub": person.claims.get("sub") }),
        &person.userinfo,
    )))
}
