//! An OpenID provider's settings, as they are given and as they are read back.

use async_graphql::{Enum, InputObject, MaybeUndefined, SimpleObject};
use chrono::NaiveDate;
use rules::{Oidc, setup::oidc::OidcFields};

use crate::graphql::history::options::set;

/// A well-known provider, whose habits LaborLink knows.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Preset")]
pub enum ProviderPreset {
    /// Any OpenID provider.
    Generic,
    /// Microsoft Entra ID, one tenant.
    Entra,
    /// Active Directory Federation Services.
    Adfs,
    /// Google Workspace.
    Google,
    /// Okta.
    Okta,
    /// Auth0.
    #[graphql(name = "AUTH0")]
    Auth0,
    /// PingOne or PingFederate.
    Ping,
}

/// How LaborLink talks to an OpenID provider. A claim that is null is the preset's.
#[derive(SimpleObject)]
pub struct OidcSettings {
    /// The provider's address, under which its discovery document is.
    issuer: String,
    /// LaborLink's name at the provider.
    client_id: String,
    /// The secret itself is never returned.
    has_client_secret: bool,
    /// As an administrator noted it. The overview warns in the 30 days before.
    client_secret_expires_on: Option<NaiveDate>,
    /// Which provider it is.
    preset: ProviderPreset,
    /// The claim that says who someone is.
    subject_claim: Option<String>,
    /// The claim that holds their email.
    email_claim: Option<String>,
    /// The claim that lists their groups.
    groups_claim: Option<String>,
    /// The claim that holds their Labor ID. Null: none does.
    labor_id_claim: Option<String>,
    /// Whether it is made to ask who is there at every sign-in, and not only after a sign-out.
    always_asks: bool,
    /// Whether people get in although its `auth_time` shows that it did not ask.
    cannot_ask: bool,
    /// Whether signing out of LaborLink signs out of it too, through its `end_session_endpoint`.
    signs_out: bool,
}

impl OidcSettings {
    pub fn new(oidc: Oidc, has_client_secret: bool) -> Self {
        let expires_on = oidc.client_secret_expires_on;
        Self {
            issuer: oidc.issuer,
            client_id: oidc.client_id,
            has_client_secret,
            client_secret_expires_on: expires_on.and_then(|day| day.parse().ok()),
            preset: oidc.preset.into(),
            subject_claim: oidc.subject_claim,
            email_claim: oidc.email_claim,
            groups_claim: oidc.groups_claim,
            labor_id_claim: oidc.labor_id_claim,
            always_asks: oidc.always_asks,
            cannot_ask: oidc.cannot_ask,
            signs_out: oidc.signs_out,
        }
    }
}

/// How to reach an OpenID provider. A claim that is left out is the preset's.
#[derive(InputObject)]
pub struct OidcInput {
    /// https, or http on loopback.
    issuer: String,
    /// LaborLink's name at the provider.
    client_id: String,
    /// Encrypted at rest, and never returned.
    #[graphql(secret)]
    pub client_secret: Option<String>,
    /// The overview warns in the 30 days before.
    client_secret_expires_on: Option<NaiveDate>,
    /// Which provider it is.
    #[graphql(default_with = "ProviderPreset::Generic")]
    preset: ProviderPreset,
    /// The claim that says who someone is. It cannot be changed later.
    subject_claim: Option<String>,
    /// The claim that holds their email.
    email_claim: Option<String>,
    /// The claim that lists their groups.
    groups_claim: Option<String>,
    /// The claim that holds their Labor ID.
    labor_id_claim: Option<String>,
    /// Make it ask who is there at every sign-in, and not only after a sign-out.
    always_asks: Option<bool>,
    /// Let people in although its `auth_time` shows that it did not ask.
    cannot_ask: Option<bool>,
    /// Sign out of it too, through its `end_session_endpoint`.
    signs_out: Option<bool>,
}

impl From<OidcInput> for OidcFields {
    fn from(input: OidcInput) -> Self {
        let expires_on = input.client_secret_expires_on;
        Self {
            issuer: set(input.issuer),
            client_id: set(input.client_id),
            preset: Some(input.preset.into()),
            subject_claim: Some(input.subject_claim),
            email_claim: Some(input.email_claim),
            groups_claim: Some(input.groups_claim),
            labor_id_claim: Some(input.labor_id_claim),
            always_asks: Some(input.always_asks),
            cannot_ask: Some(input.cannot_ask),
            signs_out: Some(input.signs_out),
            client_secret_expires_on: Some(expires_on.map(|day| day.to_string())),
        }
    }
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
pub struct UpdateOidcInput {
    /// Refused once the provider has logins.
    issuer: MaybeUndefined<String>,
    /// LaborLink's name at the provider.
    client_id: MaybeUndefined<String>,
    /// Encrypted at rest, and never returned.
    #[graphql(secret)]
    pub client_secret: MaybeUndefined<String>,
    /// The overview warns in the 30 days before.
    client_secret_expires_on: MaybeUndefined<NaiveDate>,
    /// The claim that holds their email.
    email_claim: MaybeUndefined<String>,
    /// The claim that lists their groups.
    groups_claim: MaybeUndefined<String>,
    /// The claim that holds their Labor ID.
    labor_id_claim: MaybeUndefined<String>,
    /// Make it ask who is there at every sign-in, and not only after a sign-out.
    always_asks: MaybeUndefined<bool>,
    /// Let people in although its `auth_time` shows that it did not ask.
    cannot_ask: MaybeUndefined<bool>,
    /// Sign out of it too, through its `end_session_endpoint`.
    signs_out: MaybeUndefined<bool>,
}

impl From<UpdateOidcInput> for OidcFields {
    fn from(input: UpdateOidcInput) -> Self {
        let expires_on = input.client_secret_expires_on;
        Self {
            issuer: input.issuer.into(),
            client_id: input.client_id.into(),
            email_claim: input.email_claim.into(),
            groups_claim: input.groups_claim.into(),
            labor_id_claim: input.labor_id_claim.into(),
            always_asks: input.always_asks.into(),
            cannot_ask: input.cannot_ask.into(),
            signs_out: input.signs_out.into(),
            client_secret_expires_on: expires_on.map_value(|day| day.to_string()).into(),
            ..Self::default()
        }
    }
}
