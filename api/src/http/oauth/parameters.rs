//! The parameters of an authorization request, which have to survive the pages in between.

use std::collections::BTreeMap;

use rules::Database;
use serde::Deserialize;

use crate::http::browser::with_query;

#[derive(Clone, Deserialize)]
#[serde(transparent)]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    pub fn optional(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// Blank if it was left out.
    pub fn given(&self, name: &str) -> &str {
        self.optional(name).unwrap_or_default()
    }

    pub fn prompts(&self, what: &str) -> bool {
        self.given("prompt").split(' ').any(|prompt| prompt == what)
    }

    /// The address that makes this request again.
    pub fn address(&self) -> String {
        let pairs = self
            .0
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        with_query("/oauth/authorize", pairs)
    }

    /// Without what asks for a new sign-in, which would otherwise be asked for endlessly.
    pub fn address_after_sign_in(&self) -> String {
        let mut next = self.clone();
        next.0.remove("prompt");
        next.0.remove("max_age");
        next.address()
    }

    pub fn address_choosing(&self, database: &Database) -> String {
        let mut next = self.clone();
        next.0.insert("database".into(), database.key.to_string());
        next.address()
    }
}
