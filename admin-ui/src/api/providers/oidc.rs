//! The settings of an OpenID Connect provider.

use cynic::{Enum, InputObject, QueryFragment};

use crate::api::{NaiveDate, OrNull, schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum ProviderPreset {
    Generic,
    Entra,
    Adfs,
    Google,
    Okta,
    #[cynic(rename = "AUTH0")]
    Auth0,
    Ping,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "OidcSettings")]
pub struct Oidc {
    pub issuer: String,
    pub client_id: String,
    pub has_client_secret: bool,
    pub client_secret_expires_on: Option<NaiveDate>,
    pub preset: ProviderPreset,
    pub subject_claim: Option<String>,
    pub email_claim: Option<String>,
    pub groups_claim: Option<String>,
    pub labor_id_claim: Option<String>,
    pub always_asks: bool,
    pub cannot_ask: bool,
    pub signs_out: bool,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct OidcInput {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    pub client_secret_expires_on: Option<NaiveDate>,
    pub preset: ProviderPreset,
    pub subject_claim: Option<String>,
    pub email_claim: Option<String>,
    pub groups_claim: Option<String>,
    pub labor_id_claim: Option<String>,
    pub always_asks: Option<bool>,
    pub cannot_ask: Option<bool>,
    pub signs_out: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateOidcInput {
    /// A date has no blank, so it is cleared by a real null.
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub client_secret_expires_on: Option<OrNull<NaiveDate>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub issuer: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub client_id: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub client_secret: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub email_claim: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub groups_claim: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub labor_id_claim: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub always_asks: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub cannot_ask: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub signs_out: Option<bool>,
}
