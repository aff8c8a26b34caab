//! For load balancers and monitoring.

use axum::http::StatusCode;

use super::Shared;
use crate::access::{Caller, Credential};

pub async fn alive() -> &'static str {
    "ok\n"
}

/// An entity database that is down does not count: the rest keeps working without it.
pub async fn ready(server: Shared) -> (StatusCode, String) {
    match Caller::identify(&server.actions, Credential::None).await {
        Ok(_) => (StatusCode::OK, "ok\n".to_owned()),
        Err(outage) => (StatusCode::SERVICE_UNAVAILABLE, format!("{outage}\n")),
    }
}
