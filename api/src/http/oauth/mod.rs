//! The OpenID endpoints that applications use.

mod authorize;
mod chooser;
mod end_session;
mod parameters;
mod reply;
mod token;

use std::sync::Arc;

use axum::{
    Json, Router,
    middleware::from_fn,
    routing::{get, post},
};
use serde_json::{Value, json};

use super::{Server, Shared, cors};
use crate::issuer::Rejection;

pub use chooser::usable_databases;
pub use parameters::Parameters;

pub fn routes() -> Router<Arc<Server>> {
    let public = Router::new()
        .route("/.well-known/openid-configuration", get(discovery))
        .route("/oauth/keys", get(keys))
        .layer(from_fn(cors::allow_anyone));
    public
        .route(
            parameters::AUTHORIZE,
            get(authorize::authorize).post(authorize::posted),
        )
        .route(
            end_session::END_SESSION,
            get(end_session::end_session).post(end_session::posted),
        )
}

/// Those that a page calls from its own origin.
pub fn called_by_scripts() -> Router<Arc<Server>> {
    Router::new()
        .route("/oauth/token", post(token::token))
        .route(
            "/oauth/userinfo",
            get(token::userinfo).post(token::userinfo),
        )
}

async fn discovery(server: Shared) -> Json<Value> {
    let site = &server.site.public_url;
    let client_methods = ["none", "client_secret_basic", "client_secret_post"];
    let claims = [
        "sub",
        "member_id",
        "database",
        "labor_id",
        "name",
        "email",
        "auth_time",
    ];
    Json(json!({
        "issuer": site,
        "authorization_endpoint": format!("{site}/oauth/authorize"),
        "token_endpoint": format!("{site}/oauth/token"),
        "userinfo_endpoint": format!("{site}/oauth/userinfo"),
        "end_session_endpoint": format!("{site}/oauth/sign-out"),
        "jwks_uri": format!("{site}/oauth/keys"),
        "response_types_supported": ["code"],
        "response_modes_supported": ["query", "fragment", "form_post"],
        "grant_types_supported": ["authorization_code", "refresh_token"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "token_endpoint_auth_methods_supported": client_methods,
        "code_challenge_methods_supported": ["S256"],
        "prompt_values_supported": ["none", "login", "select_account", "consent"],
        "scopes_supported": ["openid", "profile", "email", "offline_access"],
        "claims_supported": claims,
        "authorization_response_iss_parameter_supported": true,
        "request_uri_parameter_supported": false,
    }))
}

async fn keys(server: Shared) -> Result<Json<Value>, Rejection> {
    let keys = server.issuer.public_keys().await?;
    Ok(Json(json!({ "keys": keys })))
}
