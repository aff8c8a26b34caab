//! Lets an application's pages call the API, from that application's origins only, and never with cookies.

use axum::{
    extract::Request,
    http::{HeaderValue, Method, StatusCode},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{Shared, browser::header};

pub async fn allow_applications(server: Shared, request: Request, next: Next) -> Response {
    let origin =
        header(request.headers(), "origin").filter(|origin| *origin != server.site.public_url);
    let allowed = match origin {
        Some(origin) if server.issuer.knows_origin(origin).await.unwrap_or_default() => {
            HeaderValue::from_str(origin).ok()
        }
        _ => None,
    };
    let mut response = if request.method() == Method::OPTIONS {
        let terms = [
            ("access-control-allow-methods", "GET, POST"),
            (
                "access-control-allow-headers",
                "authorization, content-type",
            ),
            ("access-control-max-age", "600"),
        ];
        (
            StatusCode::NO_CONTENT,
            allowed.is_some().then_some(terms),
            (),
        )
            .into_response()
    } else {
        next.run(request).await
    };
    response
        .headers_mut()
        .append("vary", HeaderValue::from_static("origin"));
    response
        .headers_mut()
        .extend(allowed.map(|origin| (axum::http::header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
    response
}
