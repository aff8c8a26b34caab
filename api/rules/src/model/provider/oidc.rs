//! How to reach an OpenID provider.

use serde::{Deserialize, Serialize};

/// How to reach an OpenID provider. A claim that is None is the one that the preset names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Oidc {
    /// The provider's address, under which its discovery document is.
    pub issuer: String,
    /// LaborLink's name at the provider.
    pub client_id: String,
    /// Which well-known provider it is, if any.
    pub preset: Preset,
    /// As `2027-03-31`, if an administrator noted it.
    pub client_secret_expires_on: Option<String>,
    /// The claim that says who someone is.
    pub subject_claim: Option<String>,
    /// The claim that holds their email.
    pub email_claim: Option<String>,
    /// The claim that lists their groups.
    pub groups_claim: Option<String>,
    /// The claim that holds their Labor ID. None if none does.
    pub labor_id_claim: Option<String>,
    /// Whether it is made to ask who is there at every sign-in, and not only after a sign-out.
    #[serde(default)]
    pub always_asks: bool,
    /// Whether people get in although its `auth_time` shows that it did not ask.
    #[serde(default)]
    pub cannot_ask: bool,
    /// Whether signing out of LaborLink signs out of the provider too.
    #[serde(default)]
    pub signs_out: bool,
}

/// A well-known provider, whose claims LaborLink knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Preset {
    /// Any OpenID provider.
    #[default]
    Generic,
    /// Microsoft Entra ID, one tenant.
    Entra,
    /// Active Directory Federation Services.
    Adfs,
    /// Google Workspace. Anyone can have a Google account, so it needs allowed domains.
    Google,
    /// An Okta organization, whose tokens say if an email is verified.
    Okta,
    /// An Auth0 tenant, whose tokens say if an email is verified.
    Auth0,
    /// PingOne or PingFederate.
    Ping,
}

impl Preset {
    /// Whether its tokens always say if an email is verified.
    pub(crate) fn says_if_verified(self) -> bool {
        matches!(self, Self::Google | Self::Okta | Self::Auth0)
    }
}
