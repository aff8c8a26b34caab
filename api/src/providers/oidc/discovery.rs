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
pub struct Discovery(Mutex<BTreeMap<String, Cached>>);

#[derive(Clone)]
struct Cached {
    metadata: Arc<CoreProviderMetadata>,
    fetched: Instant,
    refetched: Option<Instant>,
}

impl Cached {
    fn was_just_refetched(&self) -> bool {
        self.refetched
            .is_some_and(|last| last.elapsed() < BETWEEN_REFETCHES)
    }
}

impl Discovery {
    fn with_cache<T>(&self, work: impl FnOnce(&mut BTreeMap<String, Cached>) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub async fn metadata(
        &self,
        http: &Http,
        issuer: &str,
    ) -> Result<Arc<CoreProviderMetadata>, Fault> {
        match self.with_cache(|cache| cache.get(issuer).cloned()) {
            Some(cached) if cached.fetched.elapsed() < FRESH_FOR => Ok(cached.metadata),
            _ => self.fetch(http, issuer, None).await,
        }
    }

    /// After a key was not found: the provider may have rotated its keys.
    pub async fn refetch(
        &self,
        http: &Http,
        issuer: &str,
    ) -> Result<Arc<CoreProviderMetadata>, Fault> {
        match self.with_cache(|cache| cache.get(issuer).cloned()) {
            Some(cached) if cached.was_just_refetched() => Ok(cached.metadata),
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
        let url = Url::parse(&format!("{stem}/.well-known/openid-configuration"))
            .map_err(|cause| Fault::NotAProvider(cause.to_string()))?;
        let metadata: CoreProviderMetadata = http.get(&url, None).await?;

        let own_issuer = metadata.issuer().as_str();
        if own_issuer.contains("{tenantid}") {
            return Err(Fault::ManyTenants);
        }
        // People leave out the slash that some issuers end in. Tokens are held to the provider's
        // spelling.
        if own_issuer.trim_end_matches('/') != stem {
            return Err(Fault::OtherIssuer(own_issuer.to_owned()));
        }
        if !rules::input::is_secure(metadata.authorization_endpoint().url()) {
            let cause = "its authorization endpoint does not use https".to_owned();
            return Err(Fault::NotAProvider(cause));
        }

        let keys = http.get(metadata.jwks_uri().url(), None).await?;
        let metadata = Arc::new(metadata.set_jwks(keys));
        let cached = Cached {
            metadata: metadata.clone(),
            fetched: Instant::now(),
            refetched,
        };
        self.with_cache(|cache| cache.insert(issuer.to_owned(), cached));
        Ok(metadata)
    }
}
