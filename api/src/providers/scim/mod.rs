//! A provider that tells us of its people, by SCIM.
//!
//! What it sends is stored first, in `requests`, and then applied, in `apply`. So it is refused
//! only for a request that is wrong, never for an outage or for dirty data: errors would have
//! Entra quarantine the whole job.

mod apply;
mod requests;
mod search;
mod updates;

use rules::{ErrorCode, Provider, ProviderKey, SecretName};

use crate::{
    Error, Result,
    actions::Actions,
    store::{Registration, secrets::digest},
};

/// The service, for all providers.
#[derive(Clone)]
pub struct Scim {
    actions: Actions,
}

/// A provider that has shown its token. It can do nothing but this.
pub struct ScimClient {
    service: Scim,
    provider: Provider,
    /// Where it reaches the service.
    pub url: String,
}

type Answer<T> = Result<T, scim::Error>;

pub fn scim_url(public_url: &str, provider: &ProviderKey) -> String {
    format!("{public_url}/scim/{provider}/v2")
}

impl From<Error> for scim::Error {
    fn from(error: Error) -> Self {
        let status = match error.code() {
            ErrorCode::DatabaseUnavailable => 503,
            _ => 500,
        };
        Self::new(status, error.to_string())
    }
}

impl Scim {
    pub fn new(actions: &Actions) -> Self {
        Self {
            actions: actions.clone(),
        }
    }

    fn registration(&self) -> &Registration {
        self.actions.store().registration()
    }

    /// None unless it is this provider's token, or if there is no such provider.
    pub async fn client(
        &self,
        public_url: &str,
        key: &ProviderKey,
        token: &str,
    ) -> Result<Option<ScimClient>> {
        let store = self.actions.store();
        store.refresh().await?;
        let known = store.secret(&SecretName::ScimToken(key.clone()))?;

        let config = store.config();
        let provider = config.providers.get(key);
        let provider =
            provider.filter(|provider| provider.following.scim && known == Some(digest(token)));
        Ok(provider.map(|provider| ScimClient {
            service: self.clone(),
            provider: provider.clone(),
            url: scim_url(public_url, key),
        }))
    }
}
