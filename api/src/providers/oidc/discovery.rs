//! Each issuer's endpoints and keys, cached.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use openidconnect::core::CoreProviderMetadata;
use url::Url;

use super::http::Http;
use crate::providers::Fault;

const FRESH_FOR: Duration = Duration::from_secs(3600);
/// A token with an unknown key makes us ask again, but not more often than this.
const BETWEEN_REFETCHES: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Discovery(Mutex<BTreeMap<String, Known>>);

#[derive(Clone)]
struct Known {
    metadata: Arc<CoreProviderMetadata>,
    fetched: Instant,
    refetched: Option<Instant>,
}

impl Discovery {
    fn with<T>(&self, work: impl FnOnce(&mut BTreeMap<String, Known>) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub async fn metadata(
        &self,
        http: &Http,
        issuer: &str,
    ) -> Result<Arc<CoreProviderMetadata>, Fault> {
        match self.with(|all| all.get(issuer).cloned()) {
            Some(known) if known.fetched.elapsed() < FRESH_FOR => Ok(known.metadata),
            _ => self.fetch(http, issuer, None).await,
        }
    }

    /// After a key was not found: the provider may have rotated its keys.
    pub async fn again(
        &self,
        http: &Http,
        issuer: &str,
    ) -> Result<Arc<CoreProviderMetadata>, Fault> {
        match self.with(|all| all.get(issuer).cloned()) {
            Some(known)
                if known
                    .refetched
                    .is_some_and(|last| last.elapsed() < BETWEEN_REFETCHES) =>
            {
                Ok(known.metadata)
            }
            _ => self.fetch(http, issuer, Some(Instant::now())).await,
        }
    }

    async fn fetch(
        &self,
        http: &Http,
        issuer: &str,
        refetched: Option<Instant>,
    ) -> Result<Arc<CoreProviderMetadata>, Fault> {
        let stem = issuer.trim_end_matches('/');
        let url = Url::parse(&format!("{stem}/.well-known/openid-configuration"));
        let metadata: CoreProviderMetadata = http
            .get(
                &url.map_err(|cause| Fault::NotAProvider(cause.to_string()))?,
                None,
            )
            .await?;
        // People leave out the slash that some issuers end in. Tokens are held to the provider's spelling.
        match metadata.issuer().as_str() {
            own if own.contains("{tenantid}") => return Err(Fault::ManyTenants),
            own if own.trim_end_matches('/') != stem => {
                return Err(Fault::OtherIssuer(own.to_owned()));
            }
            _ if !rules::input::is_secure(metadata.authorization_endpoint().url()) => {
                return Err(Fault::NotAProvider(
                    "its authorization endpoint does not use https".to_owned(),
                ));
            }
            _ => {}
        }
        let keys = http.get(metadata.jwks_uri().url(), None).await?;
        let metadata = Arc::new(metadata.set_jwks(keys));
        let known = Known {
            metadata: metadata.clone(),
            fetched: Instant::now(),
            refetched,
        };
        self.with(|all| all.insert(issuer.to_owned(), known));
        Ok(metadata)
    }
}
