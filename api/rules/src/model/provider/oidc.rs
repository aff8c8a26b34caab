//! How to reach an OpenID provider.

use serde::{Deserialize, Serialize};

/// A claim that is left out is the one that the preset names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Oidc {
    pub issuer: String,
    pub client_id: String,
    pub preset: Preset,
    /// As `2027-03-31`.
    pub client_secret_expires_on: Option<String>,
    pub subject_claim: Option<String>,
    pub email_claim: Option<String>,
    pub groups_claim: Option<String>,
    pub labor_id_claim: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Preset {
    #[default]
    Generic,
    Entra,
    Adfs,
    Google,
    Okta,
    Auth0,
    Ping,
}

impl Preset {
    /// Whether its tokens always say if an email is verified.
    pub(crate) fn says_if_verified(self) -> bool {
        matches!(self, Self::Google | Self::Okta | Self::Auth0)
    }
}
