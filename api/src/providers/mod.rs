//! Identity providers: from a redirect and a callback, or a name and a password, to an identity.

mod attempt;
mod fault;
mod ldap;
mod oidc;
mod presets;
mod sent;

use std::net::IpAddr;

use chrono::{TimeDelta, Utc};
use rules::{Provider, ProviderKey, SecretName};
use url::Url;

pub use attempt::Attempt;
pub use fault::Fault;
pub use sent::Vouched;

use crate::{
    Result,
    actions::Actions,
    store::{Store, secrets::random_token},
};
use presets::Habits;
use sent::Sent;

/// Time enough to find a phone for the second factor.
const ATTEMPT_LIFE: TimeDelta = TimeDelta::minutes(20);

pub struct Providers {
    actions: Actions,
    public_url: String,
    client: oidc::Client,
}

/// What a provider sends back.
#[derive(Debug, Default, serde::Deserialize)]
pub struct Callback {
    pub state: Option<String>,
    pub code: Option<String>,
    pub error: Option<String>,
    pub error_description: Option<String>,
}

/// What a sign-in is begun with.
pub struct Start<'a> {
    /// A secret of the browser's own, which it must show again at the callback.
    pub browser: &'a str,
    pub next: Option<String>,
    pub hint: Option<&'a str>,
    pub is_test: bool,
}

pub fn redirect_uri(public_url: &str, provider: &ProviderKey) -> String {
    format!("{public_url}/auth/{provider}/callback")
}

impl Providers {
    pub fn new(actions: &Actions, public_url: &str) -> Result<Self> {
        Ok(Self { actions: actions.clone(), public_url: public_url.to_owned(), client: oidc::Client::new()? })
    }

    fn store(&self) -> &Store {
        self.actions.store()
    }

    /// Those that the sign-in page offers, by key and name.
    pub async fn offered(&self) -> Result<Vec<(ProviderKey, String)>> {
        self.store().refresh().await?;
        let config = self.store().config();
        let usable = config.providers.values().filter(|provider| provider.signs_people_in());
        Ok(usable.map(|provider| (provider.key.clone(), provider.name.clone())).collect())
    }

    /// Whom a person should turn to.
    pub fn contact(&self) -> String {
        self.store().config().settings.support_contact.clone()
    }

    async fn provider(&self, key: &ProviderKey) -> Result<(Provider, Option<String>), Fault> {
        self.store().refresh().await?;
        let provider = self.store().config().providers.get(key).cloned().ok_or(Fault::UnknownProvider)?;
        Ok((provider, self.store().secret(&SecretName::ClientSecret(key.clone()))?))
    }

    async fn registered(&self, key: &ProviderKey) -> Result<oidc::Registered, Fault> {
        let (provider, secret) = self.provider(key).await?;
        let oidc = provider.oidc.clone().ok_or(Fault::UnknownProvider)?;
        Ok(oidc::Registered { provider, oidc, secret, redirect_uri: redirect_uri(&self.public_url, key) })
    }

    /// Where to send the browser.
    pub async fn begin(&self, key: &ProviderKey, start: Start<'_>) -> Result<Url, Fault> {
        let attempt = Attempt {
            provider: key.clone(),
            nonce: random_token()?,
            verifier: random_token()?,
            next: start.next,
            is_test: start.is_test,
            expires_at: Utc::now() + ATTEMPT_LIFE,
        };
        let state = attempt.sealed(self.store().sealer(), start.browser)?;
        let url = self.client.start(&self.registered(key).await?, &attempt, state, start.hint).await?;
        if start.is_test {
            self.client.try_ahead(&url).await?;
        }
        Ok(url)
    }

    /// The sign-in that this callback belongs to, unless it has come back before.
    pub async fn attempt(
        &self,
        key: &ProviderKey,
        browser: &str,
        callback: &Callback,
    ) -> Result<Attempt, Fault> {
        let state = callback.state.as_deref().unwrap_or_default();
        let attempt = Attempt::opened(state, self.store().sealer(), browser)
            .filter(|attempt| attempt.provider == *key && attempt.expires_at > Utc::now())
            .ok_or(Fault::UnknownAttempt)?;
        match self.store().registration().is_spent(&attempt.nonce).await? {
            true => Err(Fault::UnknownAttempt),
            false => Ok(attempt),
        }
    }

    pub async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Vouched, Fault> {
        let registered = self.registered(&attempt.provider).await?;
        match (callback.error, callback.code) {
            (None, Some(code)) => {
                let claims = self.client.claims(&registered, code, attempt).await?;
                // Only now, when a provider has vouched for someone, is anything written.
                match self.store().registration().spend(&attempt.nonce, attempt.expires_at).await? {
                    true => Ok(claims.vouched(&registered)),
                    false => Err(Fault::UnknownAttempt),
                }
            }
            (error, _) => Err(Fault::from_provider(error, callback.error_description)),
        }
    }

    /// Its name, if this provider is a directory, whose form LaborLink shows itself.
    pub async fn directory_name(&self, key: &ProviderKey) -> Option<String> {
        self.provider(key)
            .await
            .ok()
            .filter(|(provider, _)| provider.ldap.is_some())
            .map(|(provider, _)| provider.name)
    }

    pub async fn ask_directory(
        &self,
        key: &ProviderKey,
        name: &str,
        password: &str,
        from: IpAddr,
    ) -> Result<Vouched, Fault> {
        let ((provider, secret), name) = (self.provider(key).await?, ldap::bare_name(name));
        let settings = provider.ldap.as_ref().ok_or(Fault::UnknownProvider)?;
        let guess =
            self.actions.guess(Some(format!("directory:{key}:{}", name.to_lowercase())), from).await?;
        let vouched = ldap::sign_in(&provider, settings, &secret.unwrap_or_default(), name, password).await;
        match vouched {
            Ok(_) => self.actions.guessed_right(guess).await?,
            Err(Fault::WrongPassword | Fault::AccountLocked) => {}
            Err(_) => self.actions.withdraw(guess).await?,
        }
        vouched
    }
}
