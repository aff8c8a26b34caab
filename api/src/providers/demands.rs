//! What a provider is asked to do, beyond saying who someone is.

use serde::{Deserialize, Serialize};

/// OpenID's `prompt` and `max_age`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Demands {
    pub prompt: Option<Prompt>,
    /// The most seconds since they last proved who they are.
    pub max_age: Option<u32>,
}

/// From the weakest to the strongest. Only one is sent, since Entra refuses a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Prompt {
    Consent,
    SelectAccount,
    Login,
}

impl Prompt {
    /// The strongest of those in a list with spaces between.
    pub fn strongest_in(list: &str) -> Option<Self> {
        [Self::Login, Self::SelectAccount, Self::Consent]
            .into_iter()
            .find(|prompt| list.split(' ').any(|name| name == prompt.name()))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Consent => "consent",
            Self::SelectAccount => "select_account",
            Self::Login => "login",
        }
    }
}

impl Demands {
    /// The same, and whoever is there has to prove who they are.
    #[must_use]
    pub fn with_login(self) -> Self {
        Self {
            prompt: Some(Prompt::Login),
            ..self
        }
    }

    /// Whether a session that is there already will not do.
    pub fn asks_who_is_there(self) -> bool {
        self.prompt >= Some(Prompt::SelectAccount)
    }
}
