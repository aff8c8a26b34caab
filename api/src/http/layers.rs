//! What every request goes through: a bound on the load, protective headers, an ID and a line in
//! the log.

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

/// No `form-action`: browsers apply it to the redirects that follow a form, which lead to
/// applications.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
                              style-src 'self'; img-src 'self'; connect-src 'self'; \
                              base-uri 'none'; frame-ancestors 'none'";

pub const MAX_REQUESTS: usize = 256;
/// So that a client which stalls cannot keep its slot. Only an import may take longer.
pub const REQUEST_TIMEOUT: Duration = Duration::from_secs(60);

/// One layer for all of it, since axum clones and boxes the routes below once for each layer.
///
/// It logs the route, never the address itself: links and callbacks carry secrets.
pub async fn wrap_request(server: Shared, request: Request, next: Next) -> Response {
    let id = uuid::Uuid::new_v4().simple().to_string();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let span = tracing::info_span!("request", id, method = %request.method(), route);
    let started = Instant::now();

    let mut response = match route {
        // The page that says to try again needs its style sheet.
        "/healthz" | "/assets/{version}/{name}" => next.run(request).await,
        _ => {
            shed_load(&server, request, next)
                .instrument(span.clone())
                .await
        }
    };

    let status = response.status().as_u16();
    server.metrics.answered(route, status, started.elapsed());
    tracing::debug!(parent: &span, status, elapsed = ?started.elapsed(), "answered");
    add_protective_headers(&server, &mut response);
    if let Ok(id) = HeaderValue::from_str(&id) {
        response.headers_mut().insert("x-request-id", id);
    }
    response
}

/// Past the bound, a request is turned away at once rather than queued.
async fn shed_load(server: &Server, request: Request, next: Next) -> Response {
    let accepted = header(request.headers(), "accept");
    let wants_a_page = accepted.is_some_and(|kinds| kinds.contains("text/html"));
    let Ok(_slot) = server.slots.try_acquire() else {
        let why = format!("LaborLink is at its limit of {MAX_REQUESTS} requests at once.");
        return busy(&why, wants_a_page);
    };
    if ["/graphql", "/uploads"].contains(&request.uri().path()) {
        return next.run(request).await;
    }
    tokio::time::timeout(REQUEST_TIMEOUT, next.run(request))
        .await
        .unwrap_or_else(|_| busy("The request took too long.", wants_a_page))
}

fn busy(why: &str, wants_a_page: bool) -> Response {
    let message = format!("{why} Try again in a moment.");
    let error = Error::new(ErrorCode::LimitExceeded, message);
    let body = if wants_a_page {
        ErrorPage::from(error).into_response()
    } else {
        Json(json!({ "errors": error_response(&error).errors })).into_response()
    };
    let headers = [("retry-after", "1")];
    (StatusCode::SERVICE_UNAVAILABLE, headers, body).into_response()
}

fn add_protective_headers(server: &Server, response: &mut Response) {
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
