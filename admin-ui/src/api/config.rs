//! Settings, providers, databases and tokens.

use cynic::{Enum, InputObject, QueryFragment};

use super::{
    CopiedColumnInput, DatabaseRights, DateTime, Id, LaborField, LaborTableInput, Ldap, LdapInput, NaiveDate,
    OrNull, Role, schema,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabasePurpose {
    Production,
    Test,
    Training,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabaseEngine {
    Sqlite,
    Postgresql,
}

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
pub struct Database {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub mapped: bool,
    pub allows: DatabaseAllows,
    pub labor_fields: Vec<LaborField>,
}

impl Database {
    pub fn has(&self, field: LaborField) -> bool {
        self.labor_fields.contains(&field)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, QueryFragment)]
pub struct DatabaseAllows {
    pub editing: bool,
    pub deactivating: bool,
    pub deleting: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct DatabaseDetail {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub engine: Option<DatabaseEngine>,
    pub reachable: Option<bool>,
    pub mapped: bool,
    pub rights: DatabaseRights,
    pub labor_count: Option<i32>,
    #[cynic(rename = "laborCount", alias)]
    #[arguments(filter: { linked: true })]
    pub linked: Option<i32>,
    #[cynic(rename = "laborCount", alias)]
    #[arguments(filter: { linked: false, active: true })]
    pub waiting: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Provider {
    pub key: String,
    pub name: String,
    pub enabled: bool,
    pub access_rules: Option<Vec<AccessRule>>,
    pub overrides: Option<Overrides>,
    pub trust_email: Option<bool>,
    pub allowed_domains: Option<Vec<String>>,
    pub subject_ignores_case: Option<bool>,
    pub oidc: Option<Oidc>,
    pub ldap: Option<Ldap>,
    pub redirect_uri: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct AccessRule {
    pub database: Database,
    pub group: Option<String>,
    pub create_labor: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "MatchOverrides")]
pub struct Overrides {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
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
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Settings {
    pub match_email_in_registration: bool,
    pub match_email_in_entity: bool,
    pub move_linked_labor: bool,
    pub support_contact: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Settings")]
pub struct SettingsAmbiguity {
    pub ambiguity: Option<Ambiguity>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Ambiguity {
    pub among_users: i32,
    pub among_labors: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ApiToken {
    pub id: Id,
    pub name: String,
    pub role: Role,
    pub created_at: DateTime,
    pub created_by: String,
    pub last_used_at: Option<DateTime>,
    pub revoked_at: Option<DateTime>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct NewApiToken {
    pub secret: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MatchSettingsInput {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct AddDatabaseInput {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub url: Option<String>,
    pub table: Option<LaborTableInput>,
    pub rights: Option<DatabaseRights>,
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumnInput>,
    pub not_work: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct AccessRuleInput {
    pub database: String,
    pub group: Option<String>,
    pub create_labor: bool,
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
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateProviderInput {
    pub key: String,
    pub name: String,
    pub enabled: bool,
    pub oidc: Option<OidcInput>,
    pub ldap: Option<LdapInput>,
    pub access_rules: Vec<AccessRuleInput>,
    pub trust_email: Option<bool>,
    pub allowed_domains: Option<Vec<String>>,
    pub subject_ignores_case: Option<bool>,
    pub overrides: Option<MatchSettingsInput>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateSettingsInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub match_email_in_registration: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub match_email_in_entity: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub move_linked_labor: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub support_contact: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateDatabaseInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub purpose: Option<DatabasePurpose>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub work_columns: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub table: Option<LaborTableInput>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub rights: Option<DatabaseRights>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub copied_columns: Option<Vec<CopiedColumnInput>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub not_work: Option<Vec<String>>,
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
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateProviderInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub enabled: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub oidc: Option<UpdateOidcInput>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub ldap: Option<LdapInput>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub access_rules: Option<Vec<AccessRuleInput>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub trust_email: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub allowed_domains: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub overrides: Option<OverrideEdits>,
}

/// Null leaves a switch to the settings, and one that is left out is kept.
#[derive(Clone, Debug, PartialEq, InputObject)]
#[cynic(graphql_type = "MatchSettingsInput")]
pub struct OverrideEdits {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub match_email_in_registration: Option<OrNull<bool>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub match_email_in_entity: Option<OrNull<bool>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub move_linked_labor: Option<OrNull<bool>>,
}

/// The three match switches are always in this order: registration, entity, move.
impl From<[Option<bool>; 3]> for MatchSettingsInput {
    fn from(
        [match_email_in_registration, match_email_in_entity, move_linked_labor]: [Option<bool>; 3],
    ) -> Self {
        Self { match_email_in_registration, match_email_in_entity, move_linked_labor }
    }
}

impl Settings {
    pub fn switches(&self) -> [bool; 3] {
        [self.match_email_in_registration, self.match_email_in_entity, self.move_linked_labor]
    }
}

impl Provider {
    pub fn overridden(&self) -> [Option<bool>; 3] {
        let each = |own: &Overrides| {
            [own.match_email_in_registration, own.match_email_in_entity, own.move_linked_labor]
        };
        self.overrides.as_ref().map(each).unwrap_or_default()
    }
}
