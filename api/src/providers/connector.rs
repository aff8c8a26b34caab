//! The one seam for protocols. Each has a folder, whose connector yields an identity.

use async_trait::async_trait;
use rules::sign_in::Identity;
use url::Url;

use super::{Attempt, Fault};
use crate::actions::Vouching;

/// A provider with its secret, ready to sign someone in.
pub(super) enum Connector<'a> {
    Redirect(Box<dyn RedirectConnector + 'a>),
    Password(Box<dyn PasswordConnector + 'a>),
}

/// The browser goes to the provider, and comes back.
#[async_trait]
pub(super) trait RedirectConnector: Send + Sync {
    /// Where to send the browser. `state` must come back with it.
    async fn begin(
        &self,
        attempt: &Attempt,
        state: String,
        hint: Option<&str>,
    ) -> Result<Url, Fault>;

    async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Received, Fault>;

    /// Where to send the browser to end the provider's own session, if it is set up for that.
    /// `token` is what it gave at the sign-in, and `state` must come back.
    async fn sign_out(&self, token: Option<&str>, state: &str) -> Result<Option<Url>, Fault>;
}

/// LaborLink shows the form, and asks the provider.
#[async_trait]
pub(super) trait PasswordConnector: Send + Sync {
    /// The same for all ways to type one account's name, since guesses are counted by it.
    fn account(&self, name: &str) -> String;

    /// A test shows all that there is, also what no rule needs.
    async fn check(&self, name: &str, password: &str, is_test: bool) -> Result<Received, Fault>;
}

/// What a provider sends back.
#[derive(Debug, Default, serde::Deserialize)]
pub struct Callback {
    pub state: Option<String>,
    pub code: Option<String>,
    pub error: Option<String>,
    pub error_description: Option<String>,
}

/// What a provider has said of someone.
pub struct Received {
    pub identity: Result<Identity, Fault>,
    /// All that came, for a test sign-in to show.
    pub claims: Vec<(String, String)>,
    pub vouching: Vouching,
    /// What stops no one, and an administrator should know.
    pub warnings: Vec<String>,
}

impl Received {
    pub fn of(identity: Result<Identity, Fault>, claims: Vec<(String, String)>) -> Self {
        Self {
            identity,
            claims,
            vouching: Vouching::default(),
            warnings: Vec::new(),
        }
    }
}
