//! A frontend that sends people here to sign in.

use serde::{Deserialize, Serialize};
use url::Url;

use crate::DatabaseKey;

/// A public OpenID client: it has no secret, and proves itself with PKCE.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Application {
    pub client_id: String,
    pub name: String,
    pub enabled: bool,
    pub redirect_uris: Vec<String>,
    pub start_url: Option<String>,
    /// Empty: all.
    pub databases: Vec<DatabaseKey>,
    /// Whether its tokens may read all labors and links of the chosen database.
    #[serde(rename = "readsDirectory")]
    pub reads_links: bool,
}

impl Application {
    pub fn serves(&self, database: &DatabaseKey) -> bool {
        self.databases.is_empty() || self.databases.contains(database)
    }

    pub fn has_origin(&self, origin: &str) -> bool {
        let origins = self
            .redirect_uris
            .iter()
            .filter_map(|uri| Url::parse(uri).ok())
            .map(|url| url.origin());
        origins
            .filter(url::Origin::is_tuple)
            .any(|own| own.ascii_serialization() == origin)
    }
}
