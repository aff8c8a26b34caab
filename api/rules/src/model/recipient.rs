//! Someone who is told of new cases, sign-ups or changed links.

use serde::{Deserialize, Serialize};
use url::Url;

/// An email address or a webhook, without the webhook's signing secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Recipient {
    /// Its number.
    pub id: i64,
    /// An email address, or a webhook's URL.
    pub address: String,
    /// Whether they hear of new cases.
    pub cases: bool,
    /// Whether they hear of sign-ups.
    pub sign_ups: bool,
    /// Whether they hear of changed links.
    #[serde(rename = "mappings")]
    pub links: bool,
}

impl Recipient {
    /// Any other address is an email's.
    pub fn is_webhook(&self) -> bool {
        self.address.contains("://")
    }

    /// For the history, which support reads.
    pub(crate) fn shown_address(&self) -> String {
        Self::without_path(&self.address)
    }

    /// A webhook's path is often all that protects it.
    pub(crate) fn without_path(address: &str) -> String {
        match Url::parse(address) {
            Ok(url) if url.has_host() => format!("{}/…", url.origin().ascii_serialization()),
            _ => address.to_owned(),
        }
    }
}
