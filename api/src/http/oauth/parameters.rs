//! The parameters of an application's request, which have to survive the pages in between.

use std::collections::BTreeMap;

use rules::{Database, User};
use serde::Deserialize;

use crate::{
    http::browser::with_query,
    providers::{Demands, Prompt},
};

pub const AUTHORIZE: &str = "/oauth/authorize";
/// The Member ID of whoever was shown the chooser.
const CHOSEN_BY: &str = "chosen_by";

#[derive(Clone, Deserialize)]
#[serde(transparent)]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// None unless it is that of an authorization request.
    pub fn of_address(address: &str) -> Option<Self> {
        let query = address.strip_prefix(AUTHORIZE)?.strip_prefix('?')?;
        let pairs = url::form_urlencoded::parse(query.as_bytes());
        Some(Self(pairs.into_owned().collect()))
    }

    pub fn optional(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// Blank if it was left out.
    pub fn given(&self, name: &str) -> &str {
        self.optional(name).unwrap_or_default()
    }

    pub fn is_silent(&self) -> bool {
        self.given("prompt")
            .split(' ')
            .any(|prompt| prompt == "none")
    }

    pub fn demands(&self) -> Demands {
        let max_age = self.given("max_age").parse::<u64>().ok();
        Demands {
            prompt: Prompt::strongest_in(self.given("prompt")),
            max_age: max_age.map(|seconds| seconds.try_into().unwrap_or(u32::MAX)),
        }
    }

    pub fn address_at(&self, path: &str) -> String {
        let pairs = self
            .0
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        with_query(path, pairs)
    }

    /// The address that makes this request again.
    pub fn address(&self) -> String {
        self.address_at(AUTHORIZE)
    }

    fn address_without(&self, names: &[&str]) -> String {
        let mut rest = self.clone();
        rest.0.retain(|name, _| !names.contains(&name.as_str()));
        rest.address()
    }

    /// Without what asks for a new sign-in, which would otherwise be asked for endlessly.
    pub fn address_after_sign_in(&self) -> String {
        self.address_without(&["prompt", "max_age", "id_token_hint"])
    }

    pub fn address_for_someone_else(&self) -> String {
        self.address_without(&["login_hint", "id_token_hint"])
    }

    /// As in a tab that the last person left open.
    pub fn was_chosen_by_another(&self, user: &User) -> bool {
        let chooser = self.optional(CHOSEN_BY);
        chooser.is_some_and(|member| member != user.member_id.to_string())
    }

    pub fn address_choosing(&self, user: &User, database: &Database) -> String {
        let mut next = self.clone();
        next.0.insert("database".into(), database.key.to_string());
        next.0.insert(CHOSEN_BY.into(), user.member_id.to_string());
        next.address()
    }
}
