//! What every request goes through: a bound on the load, protective headers, an ID and a line in the log.

use std::time::{Duration, Instant};

use axum::{
    Json,
    extract::{MatchedPath, Request},
    http::{HeaderValue, StatusCode},
    middleware::Next,
    response::{IntoResponse, Response},
};
use rules::ErrorCode;
use serde_json::json;
use tracing::Instrument;

use super::{Server, Shared, browser::header, pages::ErrorPage};
use crate::{Error, graphql::error_response};

/// No `form-action`: browsers apply it to the redirects that follow a form, which lead to applications.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; \
                              img-src 'self'; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'";

pub const AT_ONCE: usize = 256;
/// So that a client which stalls cannot keep its slot. Only an import may take longer.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// One layer for all of it, since axum clones and boxes the routes below once for each layer.
///
/// It logs the route, never the address itself: links and callbacks carry secrets.
pub async fn around(server: Shared, request: Request, next: Next) -> Response {
    let id = uuid::Uuid::new_v4().simple().to_string();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let span = tracing::info_span!("request", id, method = %request.method(), route);
    let started = Instant::now();
    let mut response = match route {
        // The page that says to try again needs its style sheet.
        "/healthz" | "/assets/{version}/{name}" => next.run(request).await,
        _ => shed(&server, request, next).instrument(span.clone()).await,
    };
    server
        .metrics
        .answered(route, response.status().as_u16(), started.elapsed());
    tracing::debug!(parent: &span, status = response.status().as_u16(), elapsed = ?started.elapsed(), "answered");
    protect(&server, &mut response);
    if let Ok(id) = HeaderValue::from_str(&id) {
        response.headers_mut().insert("x-request-id", id);
    }
    response
}

/// Past the bound, a request is turned away at once rather than queued.
async fn shed(server: &Server, request: Request, next: Next) -> Response {
    let wants_a_page =
        header(request.headers(), "accept").is_some_and(|kinds| kinds.contains("text/html"));
    let busy = |why: &str| {
        let error = Error::new(
            ErrorCode::LimitExceeded,
            format!("{why} Try again in a moment."),
        );
        let body = match wants_a_page {
            true => ErrorPage::from(error).into_response(),
            false => Json(json!({ "errors": error_response(&error).errors })).into_response(),
        };
        (
            StatusCode::SERVICE_UNAVAILABLE,
            [("retry-after", "1")],
            body,
        )
            .into_response()
    };
    let Ok(_slot) = server.slots.try_acquire() else {
        return busy(&format!(
            "LaborLink is at its limit of {AT_ONCE} requests at once."
        ));
    };
    if ["/graphql", "/uploads"].contains(&request.uri().path()) {
        return next.run(request).await;
    }
    tokio::time::timeout(PATIENCE, next.run(request))
        .await
        .unwrap_or_else(|_| busy("The request took too long."))
}

fn protect(server: &Server, response: &mut Response) {
    let always = [
        ("content-security-policy", CONTENT_POLICY),
        ("x-content-type-options", "nosniff"),
        ("referrer-policy", "same-origin"),
        ("cache-control", "no-store"),
    ];
    let over_tls = server
        .is_https()
        .then_some(("strict-transport-security", "max-age=31536000"));
    for (name, value) in always.into_iter().chain(over_tls) {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
}
