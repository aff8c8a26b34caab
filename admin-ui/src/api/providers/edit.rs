//! Adding and editing a provider.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::{
    ldap::LdapInput,
    oidc::{OidcInput, UpdateOidcInput},
};
use crate::api::{
    OrNull,
    history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    mutate, schema,
    settings::MatchSettingsInput,
};

#[derive(QueryFragment)]
pub(super) struct ProviderPayload {
    plan: Plan,
    change: Option<ChangeBrief>,
}

impl From<ProviderPayload> for Outcome {
    fn from(payload: ProviderPayload) -> Self {
        Self::new(payload.plan, payload.change)
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct AccessRuleInput {
    pub database: String,
    pub group: Option<String>,
    pub create_labor: bool,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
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
    pub labor_id_prefix: Option<String>,
}

#[derive(QueryVariables)]
struct CreateProviderVariables {
    input: CreateProviderInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "CreateProviderVariables")]
struct CreateProvider {
    #[arguments(input: $input, options: $options)]
    create_provider: Option<ProviderPayload>,
}

pub fn create_provider(input: CreateProviderInput) -> Action {
    Action::new(move |options| {
        let variables = CreateProviderVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: CreateProvider| data.create_provider)
    })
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
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub labor_id_prefix: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub follow_groups: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub copy_to_labor: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub create_from_directory: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub sync_minutes: Option<OrNull<i32>>,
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

#[derive(QueryVariables)]
struct UpdateProviderVariables {
    key: String,
    input: UpdateProviderInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateProviderVariables")]
struct UpdateProvider {
    #[arguments(key: $key, input: $input, options: $options)]
    update_provider: Option<ProviderPayload>,
}

pub fn update_provider(key: String, input: UpdateProviderInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateProviderVariables {
            key: key.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateProvider| data.update_provider)
    })
}
