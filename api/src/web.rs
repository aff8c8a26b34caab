//! The client for calls to other servers.

use std::{sync::LazyLock, time::Duration};

use crate::{Error, Result};

static CLIENT: LazyLock<Result<reqwest::Client>> = LazyLock::new(|| {
    let builder = || {
        reqwest::Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .timeout(Duration::from_secs(10))
            .user_agent("LaborLink")
    };
    // A machine with no certificate authorities at all can still reach loopback.
    builder()
        .build()
        .or_else(|_| builder().tls_certs_only([]).build())
        .map_err(Error::internal)
});

/// It has a time-out and follows no redirect. It honours the proxy variables, and trusts the
/// system's certificate authorities or those in `SSL_CERT_FILE`.
pub fn client() -> Result<reqwest::Client> {
    CLIENT.clone()
}

/// The innermost error, which is the one that says what happened.
pub fn root_cause(mut error: &dyn std::error::Error) -> String {
    while let Some(inner) = error.source() {
        error = inner;
    }
    error.to_string()
}
