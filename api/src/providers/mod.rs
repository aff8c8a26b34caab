//! Identity providers: from a redirect and a callback, or a name and a password, to an identity.
//! Their directories also speak of people who are not signing in, by SCIM or when LDAP is read.

mod attempt;
mod connector;
mod demands;
mod fault;
mod ldap;
mod oidc;
mod raw_identity;
mod scim;
mod sync;

use chrono::Utc;
use rules::{Protocol, Provider, ProviderKey, SecretName};
use url::Url;

pub use self::scim::{Scim, ScimClient, scim_url};
pub use attempt::{ATTEMPT_LIFE, Attempt};
pub use connector::{Callback, Received};
pub use demands::{Demands, Prompt};
pub use fault::Fault;
pub use sync::LdapSync;

use crate::{
    Result,
    actions::{Actions, ProviderSession},
    store::{SignInAttempt, Store, Visit, secrets::random_token},
};
use connector::Connector;
use raw_identity::RawIdentity;

pub struct Providers {
    actions: Actions,
    public_url: String,
    oidc: oidc::Client,
}

/// What a sign-in is begun with.
pub struct Start<'a> {
    /// A secret of the browser's own, which it must show again at the callback.
    pub browser: &'a str,
    pub next: Option<String>,
    pub hint: Option<&'a str>,
    pub demands: Demands,
    pub is_test: bool,
}

/// Where a provider sends the browser once it has signed someone out.
pub const SIGNED_OUT: &str = "/signed-out";

pub fn redirect_uri(public_url: &str, provider: &ProviderKey) -> String {
    format!("{public_url}/auth/{provider}/callback")
}

impl Providers {
    pub fn new(actions: &Actions, public_url: &str) -> Result<Self> {
        Ok(Self {
            actions: actions.clone(),
            public_url: public_url.to_owned(),
            oidc: oidc::Client::new()?,
        })
    }

    fn store(&self) -> &Store {
        self.actions.store()
    }

    /// Those that the sign-in page offers, by key and name.
    pub async fn offered(&self) -> Result<Vec<(ProviderKey, String)>> {
        self.store().refresh().await?;
        let config = self.store().config();
        let offered = config
            .providers
            .values()
            .filter(|provider| provider.signs_people_in())
            .map(|provider| (provider.key.clone(), provider.name.clone()))
            .collect();
        Ok(offered)
    }

    /// Whom a person should turn to.
    pub fn contact(&self) -> String {
        self.store().config().settings.support_contact.clone()
    }

    async fn provider(&self, key: &ProviderKey) -> Result<Provider, Fault> {
        self.store().refresh().await?;
        let config = self.store().config();
        config
            .providers
            .get(key)
            .cloned()
            .ok_or(Fault::UnknownProvider)
    }

    /// The only place that tells the protocols apart.
    fn connector(&self, provider: Provider) -> Result<Connector<'_>, Fault> {
        let secret_name = SecretName::ClientSecret(provider.key.clone());
        let secret = self.store().secret(&secret_name)?;
        match provider.protocol.clone() {
            Protocol::LoginsOnly => Err(Fault::UnknownProvider),
            Protocol::Oidc(oidc) => {
                let settings = oidc::ProviderSettings {
                    redirect_uri: redirect_uri(&self.public_url, &provider.key),
                    signed_out_uri: format!("{}{SIGNED_OUT}", self.public_url),
                    provider,
                    oidc,
                    secret,
                };
                let connector = oidc::Connector {
                    client: &self.oidc,
                    settings,
                };
                Ok(Connector::Redirect(Box::new(connector)))
            }
            Protocol::Ldap(settings) => {
                let connector = ldap::Connector {
                    provider,
                    settings,
                    service_password: secret.unwrap_or_default(),
                };
                Ok(Connector::Password(Box::new(connector)))
            }
        }
    }

    /// Where to send the browser.
    pub async fn begin(&self, key: &ProviderKey, start: Start<'_>) -> Result<Url, Fault> {
        let provider = self.provider(key).await?;
        let always_asks = provider.protocol.oidc().is_some_and(|own| own.always_asks);
        let attempt = Attempt {
            provider: key.clone(),
            nonce: random_token()?,
            verifier: random_token()?,
            next: start.next,
            demands: if always_asks {
                start.demands.with_login()
            } else {
                start.demands
            },
            is_test: start.is_test,
            expires_at: Utc::now() + ATTEMPT_LIFE,
        };
        let state = attempt.sealed(self.store().sealer(), start.browser)?;
        let Connector::Redirect(connector) = self.connector(provider)? else {
            return Err(Fault::UnknownProvider);
        };
        connector.begin(&attempt, state, start.hint).await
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
        if self.store().registration().is_spent(&attempt.nonce).await? {
            return Err(Fault::UnknownAttempt);
        }
        Ok(attempt)
    }

    pub async fn complete(&self, attempt: &Attempt, callback: Callback) -> Result<Received, Fault> {
        let provider = self.provider(&attempt.provider).await?;
        let Connector::Redirect(connector) = self.connector(provider)? else {
            return Err(Fault::UnknownProvider);
        };
        let received = connector.complete(attempt, callback).await?;

        // Only now, when a provider has vouched for someone, is anything written.
        let registration = self.store().registration();
        let is_first_use = registration
            .spend(&attempt.nonce, attempt.expires_at)
            .await?;
        if !is_first_use {
            return Err(Fault::UnknownAttempt);
        }
        Ok(received)
    }

    /// Where to send the browser to end the provider's session too. A provider that is down does
    /// not hold up a sign-out: it is made to ask at the next sign-in.
    pub async fn sign_out(&self, session: &ProviderSession, state: &str) -> Option<Url> {
        let provider = self.provider(&session.provider).await.ok()?;
        let Ok(Connector::Redirect(connector)) = self.connector(provider) else {
            return None;
        };
        let address = connector.sign_out(session.token.as_deref(), state).await;
        address.unwrap_or_else(|fault| {
            tracing::warn!(?fault, "a provider could not be signed out of");
            None
        })
    }

    /// The provider's name, if LaborLink shows its password form itself.
    pub async fn password_form(&self, key: &ProviderKey) -> Option<String> {
        let provider = self.provider(key).await.ok()?;
        let name = provider.name.clone();
        matches!(self.connector(provider), Ok(Connector::Password(_))).then_some(name)
    }

    pub async fn check_password(
        &self,
        key: &ProviderKey,
        name: &str,
        password: &str,
        visit: &Visit,
        is_test: bool,
    ) -> Result<Received, Fault> {
        let provider = self.provider(key).await?;
        let Connector::Password(connector) = self.connector(provider)? else {
            return Err(Fault::UnknownProvider);
        };
        let account = format!("directory:{key}:{}", connector.account(name));
        let attempt = SignInAttempt {
            provider: Some(key.clone()),
            ..SignInAttempt::unknown(visit)
        };
        let guess = self.actions.guess_to_sign_in(account, &attempt).await?;
        let received = connector.check(name, password, is_test).await;
        match received {
            Ok(_) => self.actions.guessed_right(guess).await?,
            Err(Fault::WrongPassword | Fault::AccountLocked) => {}
            Err(_) => self.actions.withdraw(guess).await?,
        }
        received
    }
}
