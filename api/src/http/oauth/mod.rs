//! The OpenID endpoints that applications use.

mod authorize;
mod parameters;

use std::sync::Arc;

use askama::Template;
use axum::{
    Form, Json, Router,
    extract::rejection::FormRejection,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use rules::Application;
use serde::Deserialize;
use serde_json::json;

use super::{
    Server, Shared,
    browser::bearer,
    pages::{Page, render, status_of},
};
use crate::{
    Error,
    issuer::{Rejection, TokenRequest},
};

pub use authorize::usable_databases;

const ANY_ORIGIN: [(&str, &str); 1] = [("access-control-allow-origin", "*")];

pub fn routes() -> Router<Arc<Server>> {
    Router::new()
        .route("/.well-known/openid-configuration", get(discovery))
        .route("/oauth/keys", get(keys))
        .route(
            "/oauth/authorize",
            get(authorize::authorize).post(authorize::posted),
        )
        .route("/oauth/sign-out", get(sign_out).post(sign_out))
}

/// Those that a page calls from its own origin.
pub fn called_by_scripts() -> Router<Arc<Server>> {
    Router::new()
        .route("/oauth/token", post(token))
        .route("/oauth/userinfo", get(userinfo).post(userinfo))
}

async fn discovery(server: Shared) -> impl IntoResponse {
    let site = &server.site.public_url;
    let document = json!({
        "issuer": site,
        "authorization_endpoint": format!("{site}/oauth/authorize"),
        "token_endpoint": format!("{site}/oauth/token"),
        "userinfo_endpoint": format!("{site}/oauth/userinfo"),
        "end_session_endpoint": format!("{site}/oauth/sign-out"),
        "jwks_uri": format!("{site}/oauth/keys"),
        "response_types_supported": ["code"],
        "response_modes_supported": ["query"],
        "grant_types_supported": ["authorization_code", "refresh_token"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "token_endpoint_auth_methods_supported": ["none"],
        "code_challenge_methods_supported": ["S256"],
        "scopes_supported": ["openid", "profile", "email", "offline_access"],
        "claims_supported": ["sub", "member_id", "database", "labor_id", "name", "email"],
        "authorization_response_iss_parameter_supported": true,
        "request_uri_parameter_supported": false,
    });
    (ANY_ORIGIN, Json(document))
}

impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        let (status, code, why) = match self {
            Self::OAuth { code, why } => (StatusCode::BAD_REQUEST, code, why.to_owned()),
            Self::Ours(error) => (
                status_of(&error),
                "temporarily_unavailable",
                error.to_string(),
            ),
        };
        let body = json!({ "error": code, "error_description": why });
        (status, Json(body)).into_response()
    }
}

async fn keys(server: Shared) -> Result<Response, Rejection> {
    let keys = server.issuer.public_keys().await?;
    Ok((ANY_ORIGIN, Json(json!({ "keys": keys }))).into_response())
}

async fn token(
    server: Shared,
    request: Result<Form<TokenRequest>, FormRejection>,
) -> Result<Response, Rejection> {
    let request = request.map_err(|_| Rejection::OAuth {
        code: "invalid_request",
        why: "Send a form, with each parameter once.",
    })?;
    let public_url = &server.site.public_url;
    let tokens = server.issuer.exchange(public_url, &request).await?;
    Ok(Json(tokens).into_response())
}

async fn userinfo(server: Shared, headers: HeaderMap) -> Result<Response, Rejection> {
    let access_token = bearer(&headers).unwrap_or_default();
    let Some(live_grant) = server.issuer.bearer(access_token).await? else {
        let challenge = [("www-authenticate", r#"Bearer error="invalid_token""#)];
        return Ok((StatusCode::UNAUTHORIZED, challenge).into_response());
    };
    Ok(Json(live_grant.claims()).into_response())
}

#[derive(Deserialize)]
struct SignOutRequest {
    id_token_hint: Option<String>,
    post_logout_redirect_uri: Option<String>,
    state: Option<String>,
}

#[derive(Template)]
#[template(path = "sign_out.html")]
struct ConfirmSignOut;

/// Without an ID token, any site could have sent them here, so they are asked first.
async fn sign_out(server: Shared, Form(request): Form<SignOutRequest>) -> Page {
    let id_token = request.id_token_hint.unwrap_or_default();
    let Some(client_id) = server.issuer.sign_out(&id_token).await? else {
        return Ok(render(StatusCode::OK, &ConfirmSignOut));
    };

    if let Some(application) = server.issuer.application(&client_id).await?
        && let Some(uri) = request.post_logout_redirect_uri
        && is_address_of(&application, &uri)
    {
        let state = request.state.as_deref().map(|state| ("state", state));
        return Ok(back_to(&uri, state)?);
    }
    Ok(Redirect::to("/sign-in").into_response())
}

fn is_address_of(application: &Application, uri: &str) -> bool {
    application
        .redirect_uris
        .iter()
        .chain(&application.start_url)
        .any(|own| own == uri)
}

fn back_to<'a>(
    uri: &str,
    parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Response, Error> {
    let mut url = url::Url::parse(uri).map_err(Error::internal)?;
    for (name, value) in parameters {
        url.query_pairs_mut().append_pair(name, value);
    }
    Ok(Redirect::to(url.as_str()).into_response())
}
