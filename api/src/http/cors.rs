//! Lets an application's pages call the API, from that application's origins only, and never with
//! cookies.

use axum::{
    extract::Request,
    http::{HeaderMap, HeaderValue, Method, StatusCode, header::ACCESS_CONTROL_ALLOW_ORIGIN},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{Server, Shared, browser::header};

/// No header says who is calling but the token, so a page may send any that it asks for.
fn preflight(request: &HeaderMap) -> Response {
    let asked = header(request, "access-control-request-headers");
    let headers = [
        ("access-control-allow-methods", "GET, POST"),
        (
            "access-control-allow-headers",
            asked.unwrap_or("authorization, content-type"),
        ),
        ("access-control-max-age", "600"),
        ("vary", "access-control-request-headers"),
    ];
    (StatusCode::NO_CONTENT, headers).into_response()
}

/// For what is public.
pub async fn allow_anyone(request: Request, next: Next) -> Response {
    let response = if request.method() == Method::OPTIONS {
        preflight(request.headers())
    } else {
        next.run(request).await
    };
    ([(ACCESS_CONTROL_ALLOW_ORIGIN, "*")], response).into_response()
}

pub async fn allow_applications(server: Shared, request: Request, next: Next) -> Response {
    let origin = allowed_origin(&server, request.headers()).await;
    let mut response = if request.method() != Method::OPTIONS {
        next.run(request).await
    } else if origin.is_some() {
        preflight(request.headers())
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
