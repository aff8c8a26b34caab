//! The endpoints that take a code or a token.

use axum::{
    Form, Json,
    extract::rejection::FormRejection,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::{
    http::{
        Shared,
        browser::{bearer, header},
        pages::status_of,
    },
    issuer::{ClientCredentials, Rejection, TokenRequest},
};

impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        let (status, code, why) = match self {
            Self::OAuth { code, why } => (StatusCode::BAD_REQUEST, code, why.to_owned()),
            Self::Client(why) => (StatusCode::BAD_REQUEST, "invalid_client", why.to_owned()),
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

pub async fn token(
    server: Shared,
    headers: HeaderMap,
    request: Result<Form<TokenRequest>, FormRejection>,
) -> Result<Response, Rejection> {
    let Form(mut request) = request.map_err(|_| Rejection::OAuth {
        code: "invalid_request",
        why: "Send a form, with each parameter once.",
    })?;
    // Beside a body that names another, the header is meant for a proxy.
    let named = &request.client.client_id;
    let by_basic = basic(&headers).filter(|basic| named.is_empty() || basic.client_id == *named);
    let used_basic = by_basic.is_some();
    if let Some(credentials) = by_basic {
        request.client = credentials;
    }

    match server
        .issuer
        .exchange(&server.site.public_url, &request)
        .await
    {
        Ok(tokens) => Ok(Json(tokens).into_response()),
        Err(unknown @ Rejection::Client(_)) if used_basic => {
            let challenge = [("www-authenticate", r#"Basic realm="LaborLink""#)];
            Ok((StatusCode::UNAUTHORIZED, challenge, unknown).into_response())
        }
        Err(rejection) => Err(rejection),
    }
}

/// Both halves are percent-encoded, by some libraries even in their hyphens.
fn basic(headers: &HeaderMap) -> Option<ClientCredentials> {
    let (scheme, encoded) = header(headers, "authorization")?.split_once(' ')?;
    let encoded = scheme.eq_ignore_ascii_case("basic").then_some(encoded)?;
    let pair = String::from_utf8(BASE64_STANDARD.decode(encoded.trim()).ok()?).ok()?;
    let (id, secret) = pair.split_once(':').unwrap_or((&pair, ""));
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    Some(ClientCredentials {
        client_id: decoded(id),
        client_secret: decoded(secret),
    })
}

pub async fn userinfo(server: Shared, headers: HeaderMap) -> Result<Response, Rejection> {
    let access_token = bearer(&headers).unwrap_or_default();
    let Some(live_grant) = server.issuer.bearer(access_token).await? else {
        let challenge = [("www-authenticate", r#"Bearer error="invalid_token""#)];
        return Ok((StatusCode::UNAUTHORIZED, challenge).into_response());
    };
    Ok(Json(live_grant.claims()).into_response())
}
