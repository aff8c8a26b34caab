//! Lets an application's pages call the API, from that application's origins only, and never with
//! cookies.

use axum::{
    extract::Request,
    http::{HeaderMap, HeaderValue, Method, StatusCode, header::ACCESS_CONTROL_ALLOW_ORIGIN},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{Server, Shared, browser::header};

const PREFLIGHT_HEADERS: [(&str, &str); 3] = [
    ("access-control-allow-methods", "GET, POST"),
    (
        "access-control-allow-headers",
        "authorization, content-type",
    ),
    ("access-control-max-age", "600"),
];

pub async fn allow_applications(server: Shared, request: Request, next: Next) -> Response {
    let origin = allowed_origin(&server, request.headers()).await;
    let mut response = if request.method() != Method::OPTIONS {
        next.run(request).await
    } else if origin.is_some() {
        (StatusCode::NO_CONTENT, PREFLIGHT_HEADERS, ()).into_response()
    } else {
        StatusCode::NO_CONTENT.into_response()
    };

    let headers = response.headers_mut();
    headers.append("vary", HeaderValue::from_static("origin"));
    if let Some(origin) = origin {
        headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    }
    response
}

/// The request's origin, if it is an application's. Our own needs no permission.
async fn allowed_origin(server: &Server, headers: &HeaderMap) -> Option<HeaderValue> {
    let origin = header(headers, "origin")?;
    if origin == server.site.public_url {
        return None;
    }
    if !server.issuer.knows_origin(origin).await.unwrap_or_default() {
        return None;
    }
    HeaderValue::from_str(origin).ok()
}
