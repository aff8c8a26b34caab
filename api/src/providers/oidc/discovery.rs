//! Each issuer's endpoints and keys, cached.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use serde_json::Value;
use url::Url;

use super::{http::Http, keys::Keys};
use crate::providers::Fault;

const FRESH_FOR: Duration = Duration::from_secs(3600);
/// While a provider is too busy to be asked again.
const USABLE_FOR: Duration = Duration::from_secs(24 * 3600);
/// A token with an unknown key makes us ask again, but not more often than this.
const BETWEEN_REFETCHES: Duration = Duration::from_secs(30);

pub struct Metadata {
    /// In the provider's own spelling, to which its tokens are held.
    pub issuer: String,
    pub authorization_endpoint: Url,
    pub token_endpoint: Url,
    pub userinfo_endpoint: Option<Url>,
    pub end_session_endpoint: Option<Url>,
    pub keys: Keys,
    document: Value,
}

impl Metadata {
    /// Whether a list in the discovery document has this value. None if there is no such list.
    pub fn lists(&self, list: &str, value: &str) -> Option<bool> {
        let listed = self.document[list].as_array()?;
        Some(listed.iter().any(|own| own == value))
    }
}

#[derive(Default)]
pub struct Discovery(Mutex<BTreeMap<String, Cached>>);

#[derive(Clone)]
struct Cached {
    metadata: Arc<Metadata>,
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

    pub async fn metadata(&self, http: &Http, issuer: &str) -> Result<Arc<Metadata>, Fault> {
        match self.with_cache(|cache| cache.get(issuer).cloned()) {
            Some(cached) if cached.fetched.elapsed() < FRESH_FOR => Ok(cached.metadata),
            Some(cached) if cached.fetched.elapsed() < USABLE_FOR => {
                match self.fetch(http, issuer, None).await {
                    Err(Fault::Busy(_)) => Ok(cached.metadata),
                    fetched => fetched,
                }
            }
            _ => self.fetch(http, issuer, None).await,
        }
    }

    /// After a key was not found: the provider may have rotated its keys.
    pub async fn refetch(&self, http: &Http, issuer: &str) -> Result<Arc<Metadata>, Fault> {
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
    ) -> Result<Arc<Metadata>, Fault> {
        let metadata = Arc::new(discover(http, issuer).await?);
        let cached = Cached {
            metadata: metadata.clone(),
            fetched: Instant::now(),
            refetched,
        };
        self.with_cache(|cache| cache.insert(issuer.to_owned(), cached));
        Ok(metadata)
    }
}

async fn discover(http: &Http, issuer: &str) -> Result<Metadata, Fault> {
    let stem = issuer.trim_end_matches('/');
    let url = Url::parse(&format!("{stem}/.well-known/openid-configuration"))
        .map_err(|cause| Fault::NotAProvider(cause.to_string()))?;
    let document = http.document(&url).await?;
    let lacks = |what: &str| Fault::NotAProvider(format!("{url} names no {what}"));

    let own_issuer = document["issuer"].as_str().ok_or_else(|| lacks("issuer"))?;
    if own_issuer.contains("{tenantid}") {
        return Err(Fault::ManyTenants);
    }
    // People leave out the slash that some issuers end in.
    if own_issuer.trim_end_matches('/') != stem {
        return Err(Fault::OtherIssuer(own_issuer.to_owned()));
    }

    let optional = |name: &str| {
        let endpoint = Url::parse(document[name].as_str()?).ok();
        endpoint.filter(rules::input::is_secure)
    };
    let required = |name: &str| optional(name).ok_or_else(|| lacks(&format!("https {name}")));
    Ok(Metadata {
        issuer: own_issuer.to_owned(),
        authorization_endpoint: required("authorization_endpoint")?,
        token_endpoint: required("token_endpoint")?,
        userinfo_endpoint: optional("userinfo_endpoint"),
        end_session_endpoint: optional("end_session_endpoint"),
        keys: Keys::in_set(&http.document(&required("jwks_uri")?).await?),
        document,
    })
}
