//! The providers that vouch for people, with their access rules.

mod directory;
mod edit;
mod ldap;
mod oidc;

use cynic::QueryFragment;

use crate::api::{DateTime, Pending, databases::Database, query, schema};

pub use directory::{
    Directory, ScimNote, ScimRequest, ScimStatus, SyncOutcome, directories, reapply_scim,
    release_scim_changes, remove_scim_token, replace_scim_token, sync_directory, sync_ldap,
};
pub use edit::{
    AccessRuleInput, CreateProviderInput, OverrideEdits, UpdateProviderInput, create_provider,
    update_provider,
};
pub use ldap::{DirectoryKind, Ldap, LdapInput};
pub use oidc::{Oidc, OidcInput, ProviderPreset, UpdateOidcInput};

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
    pub labor_id_prefix: Option<String>,
    pub oidc: Option<Oidc>,
    pub ldap: Option<Ldap>,
    pub redirect_uri: String,
    pub follow_groups: Option<bool>,
}

impl Provider {
    pub fn overridden(&self) -> [Option<bool>; 3] {
        let each = |own: &Overrides| {
            [
                own.match_email_in_registration,
                own.match_email_in_entity,
                own.move_linked_labor,
            ]
        };
        self.overrides.as_ref().map(each).unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Provider")]
pub struct ProviderLabel {
    pub key: String,
    pub name: String,
    pub enabled: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct AccessRule {
    pub database: Database,
    pub group: Option<String>,
    pub create_labor: bool,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "MatchOverrides")]
pub struct Overrides {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct ProvidersQuery {
    providers: Option<Vec<Provider>>,
}

pub fn providers() -> Pending<Vec<Provider>> {
    query((), |data: ProvidersQuery| data.providers)
}

/// Apart from [`Provider`], since it takes counting.
#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Provider")]
pub struct ProviderUse {
    pub key: String,
    pub user_count: Option<i32>,
    pub last_use: Option<DateTime>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct ProviderUsesQuery {
    providers: Option<Vec<ProviderUse>>,
}

pub fn provider_uses() -> Pending<Vec<ProviderUse>> {
    query((), |data: ProviderUsesQuery| data.providers)
}
