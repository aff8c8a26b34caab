//! Where someone was going when they were asked to sign in. Every page on the way passes it on.

use serde::{Deserialize, Serialize};

use super::{browser::with_query, oauth::Parameters};
use crate::providers::Demands;

const LONGEST: usize = 4096;

/// A path of ours, or none. Anything else would make us an open redirect.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Option<String>")]
pub struct Onward(Option<String>);

impl From<Option<String>> for Onward {
    fn from(given: Option<String>) -> Self {
        Self(given.filter(|path| {
            path.starts_with('/')
                && !path.starts_with("//")
                && path.len() <= LONGEST
                && path.chars().all(|c| c.is_ascii_graphic() && c != '\\')
        }))
    }
}

impl Onward {
    /// To an application's start URL, or to the front page if the ID is blank.
    pub fn opening(client_id: &str) -> Self {
        Some(with_query("/", [("application", client_id)])).into()
    }

    pub fn path(&self) -> Option<&str> {
        self.0.as_deref()
    }

    /// Blank for none.
    pub fn text(&self) -> &str {
        self.path().unwrap_or_default()
    }

    /// The address of a page on the way.
    pub fn by_way_of(&self, page: &str) -> String {
        with_query(page, [("next", self.text())])
    }

    /// The application's request, if that is where they were going.
    fn authorization(&self) -> Option<Parameters> {
        Parameters::of_address(self.path()?)
    }

    /// Of the application that they were going to.
    pub fn client_id(&self) -> Option<String> {
        let opened = || {
            self.path()?
                .strip_prefix("/?application=")
                .map(str::to_owned)
        };
        let request = self.authorization();
        request
            .map(|own| own.given("client_id").to_owned())
            .or_else(opened)
    }

    pub fn demands(&self) -> Demands {
        let request = self.authorization();
        request.map(|request| request.demands()).unwrap_or_default()
    }

    pub fn after_sign_in(&self) -> String {
        match self.authorization() {
            Some(request) => request.address_after_sign_in(),
            None => self.path().unwrap_or("/").to_owned(),
        }
    }
}

/// A query that has only that.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct OnTheWay {
    pub next: Onward,
}
