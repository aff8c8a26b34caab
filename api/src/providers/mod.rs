//! Identity providers: from a redirect and a callback to an identity.

mod fault;
mod oidc;
mod presets;

use chrono::{TimeDelta, Utc};
use rules::{Oidc, Provider, ProviderKey, SecretName, sign_in::Identity};
use url::Url;

pub use fault::Fault;
pub use presets::Habits;

use crate::{
    Result,
    actions::Actions,
    store::{Attempt, Store},
};

/// Time enough to find a phone for the second factor.
const ATTEMPT_LIFE: TimeDelta = TimeDelta::minutes(20);

pub struct Providers {
    store: Store,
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

pub fn redirect_uri(public_url: &str, provider: &ProviderKey) -> String {
    format!("{public_url}/auth/{provider}/callback")
}

impl Providers {
    pub fn new(actions: &Actions, public_url: &str) -> Result<Self> {
        Ok(Self {
            store: actions.store().clone(),
            public_url: public_url.to_owned(),
            client: oidc::Client::new()?,
        })
    }

    /// Those that the sign-in page offers, by key and name.
    pub async fn offered(&self) -> Result<Vec<(ProviderKey, String)>> {
        self.store.refresh().await?;
        let config = self.store.config();
        let usable = config.providers.values().filter(|provider| provider.signs_people_in());
        Ok(usable.map(|provider| (provider.key.clone(), provider.name.clone())).collect())
    }

    /// Whom a person should turn to.
    pub fn contact(&self) -> String {
        self.store.config().settings.support_contact.clone()
    }

    async fn registered(&self, key: &ProviderKey) -> Result<oidc::Registered, Fault> {
        self.store.refresh().await?;
        let provider: Provider =
            self.store.config().providers.get(key).cloned().ok_or(Fault::UnknownProvider)?;
        let oidc: Oidc = provider.oidc.clone().ok_or(Fault::UnknownProvider)?;
        let secret = self.store.secret(&SecretName::ClientSecret(key.clone()))?;
        Ok(oidc::Registered { provider, oidc, secret, redirect_uri: redirect_uri(&self.public_url, key) })
    }

    /// Where to send the browser. `browser` is a secret of its own, which it must show again at the callback.
    pub async fn begin(
        &self,
        key: &ProviderKey,
        browser: &str,
        next: Option<String>,
        hint: Option<&str>,
    ) -> Result<Url, Fault> {
        let started = self.client.start(&self.registered(key).await?, hint).await?;
        let attempt =
            Attempt { provider: key.clone(), nonce: started.nonce, verifier: started.verifier, next };
        self.store
            .registration()
            .begin_attempt(&started.state, browser, attempt, Utc::now() + ATTEMPT_LIFE)
            .await?;
        Ok(started.url)
    }

    /// The identity that the provider vouches for, and the path to go on to.
    pub async fn complete(
        &self,
        key: &ProviderKey,
        browser: &str,
        callback: Callback,
    ) -> Result<(Identity, Option<String>), Fault> {
        let registered = self.registered(key).await?;
        let state = callback.state.unwrap_or_default();
        let attempt = self.store.registration().take_attempt(&state, browser, Utc::now()).await?;
        let attempt = attempt.filter(|attempt| attempt.provider == *key).ok_or(Fault::UnknownAttempt)?;
        let code = match (callback.error, callback.code) {
            (None, Some(code)) => code,
            (error, _) => return Err(Fault::from_provider(error, callback.error_description)),
        };
        let claims = self.client.claims(&registered, code, &attempt).await?;
        Ok((oidc::identity(&registered, &claims)?, attempt.next))
    }
}
