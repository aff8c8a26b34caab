//! A frontend that sends people here to sign in.

use serde::{Deserialize, Serialize};
use url::Url;

use crate::{DatabaseKey, input::is_secure};

/// An OpenID client of LaborLink's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Application {
    /// What its OpenID client calls itself. It never changes.
    pub client_id: String,
    /// What people call it.
    pub name: String,
    /// Switching it off stops its tokens at once.
    pub enabled: bool,
    /// Whether it proves itself with a secret. If not, it does so with PKCE.
    #[serde(default)]
    pub confidential: bool,
    /// Where people may be sent back to. They are matched exactly, but for a port on loopback.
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

    /// Whether a code may be sent to this address.
    pub fn has_redirect_uri(&self, uri: &str) -> bool {
        let on_loopback = |text: &str| comparable(text).filter(|url| url.scheme() == "http");
        let asked = on_loopback(uri);
        self.redirect_uris
            .iter()
            .any(|own| own == uri || (asked.is_some() && asked == on_loopback(own)))
    }

    /// Whether someone who has signed out may be sent to this address. No code goes with them, so
    /// `https://app.example` will do for `https://app.example/`.
    pub fn has_address(&self, uri: &str) -> bool {
        let own = self.redirect_uris.iter().chain(&self.start_url);
        let mut own = own.filter_map(|own| comparable(own));
        comparable(uri).is_some_and(|asked| own.any(|own| own == asked))
    }

    /// Whether a browser's `Origin` header is that of one of its redirect URIs.
    pub fn has_origin(&self, origin: &str) -> bool {
        let own = self.redirect_uris.iter();
        let mut own = own.filter_map(|uri| comparable(uri));
        // By its parts, since an app's web view sends one such as `capacitor://localhost`.
        let parts = |url: &Url| Some((url.scheme().to_owned(), url.host()?.to_owned(), url.port()));
        let asked = comparable(origin).as_ref().and_then(parts);
        asked.is_some() && own.any(|own| parts(&own) == asked)
    }
}

/// Without its port, if it is http on loopback: a desktop app listens on whichever is free
/// (RFC 8252).
fn comparable(text: &str) -> Option<Url> {
    let mut url = Url::parse(text).ok()?;
    if url.scheme() == "http" && is_secure(&url) {
        url.set_port(None).ok()?;
    }
    Some(url)
}
