//! For load balancers and monitoring.

use std::time::Duration;

use axum::http::StatusCode;
use tokio::time::timeout;

use super::{Server, Shared};
use crate::access::{Caller, Credential};

/// A probe needs its answer long before a request would give up on the registration database.
const PROBE_TIMEOUT: Duration = Duration::from_secs(3);

pub async fn alive() -> &'static str {
    "ok\n"
}

/// An entity database that is down does not count: the rest keeps working without it.
pub async fn ready(server: Shared) -> (StatusCode, &'static str) {
    if !is_reachable(&server).await {
        return (
            StatusCode::SERVICE_UNAVAILABLE,
            "The registration database cannot be reached.\n",
        );
    }
    // A write that has to queue, as behind an import, is no sign of trouble.
    match timeout(PROBE_TIMEOUT / 3, server.actions.must_take_writes()).await {
        Ok(Err(_)) => (
            StatusCode::SERVICE_UNAVAILABLE,
            "The registration database cannot be written to.\n",
        ),
        _ => (StatusCode::OK, "ok\n"),
    }
}

pub async fn is_reachable(server: &Server) -> bool {
    let probe = Caller::identify(&server.actions, Credential::None);
    matches!(timeout(PROBE_TIMEOUT, probe).await, Ok(Ok(_)))
}
