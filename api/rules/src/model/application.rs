//! A frontend that sends people here to sign in.

use serde::{Deserialize, Serialize};
use url::{Origin, Url};

use crate::DatabaseKey;

/// A public OpenID client: it has no secret, and proves itself with PKCE.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Application {
    /// What its OpenID client calls itself. It never changes.
    pub client_id: String,
    /// What people call it.
    pub name: String,
    /// Switching it off stops its tokens at once.
    pub enabled: bool,
    /// Where people may be sent back to. They are matched exactly.
    pub redirect_uris: Vec<String>,
    /// Where people are sent to open it. With none, it is not offered after sign-in.
    pub start_url: Option<String>,
    /// Those that it serves. Empty: all.
    pub databases: Vec<DatabaseKey>,
    /// Whether its tokens may read all labors and links of the chosen database.
    #[serde(rename = "readsDirectory")]
    pub reads_links: bool,
}

impl Application {
    /// Whether people may sign in to that database through it.
    pub fn serves(&self, database: &DatabaseKey) -> bool {
        self.databases.is_empty() || self.databases.contains(database)
    }

    /// Whether a browser's `Origin` header is that of one of its redirect URIs.
    pub fn has_origin(&self, origin: &str) -> bool {
        self.redirect_uris
            .iter()
            .filter_map(|uri| Url::parse(uri).ok())
            .map(|url| url.origin())
            .filter(Origin::is_tuple)
            .any(|own| own.ascii_serialization() == origin)
    }
}
