//! How people are matched, the limits of sessions, and who to contact.

use cynic::{Enum, InputObject, QueryFragment, QueryVariables};

use crate::api::{
    OrNull, Pending,
    history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    mutate, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Settings {
    pub match_email_in_registration: bool,
    pub match_email_in_entity: bool,
    pub move_linked_labor: bool,
    pub support_contact: String,
    pub session_minutes: i32,
    pub idle_minutes: Option<i32>,
    pub look_alikes: LookAlikePolicy,
    pub domain_aliases: Vec<DomainAlias>,
    pub shared_mailboxes: Vec<String>,
    pub staff_sign_in: StaffSignIn,
    pub retention_days: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum StaffSignIn {
    Any,
    SecondFactor,
    SingleSignOn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum LookAlikePolicy {
    Flag,
    Hold,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DomainAlias {
    pub old: String,
    pub new: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct DomainAliasInput {
    pub old: String,
    pub new: String,
}

impl Settings {
    pub fn switches(&self) -> [bool; 3] {
        [
            self.match_email_in_registration,
            self.match_email_in_entity,
            self.move_linked_labor,
        ]
    }
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct SettingsQuery {
    settings: Option<Settings>,
}

pub fn settings() -> Pending<Settings> {
    query((), |data: SettingsQuery| data.settings)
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

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct AmbiguityQuery {
    settings: Option<SettingsAmbiguity>,
}

pub fn ambiguity() -> Pending<SettingsAmbiguity> {
    query((), |data: AmbiguityQuery| data.settings)
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MatchSettingsInput {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
}

/// The three match switches are always in this order: registration, entity, move.
impl From<[Option<bool>; 3]> for MatchSettingsInput {
    fn from([registration, entity, moving]: [Option<bool>; 3]) -> Self {
        Self {
            match_email_in_registration: registration,
            match_email_in_entity: entity,
            move_linked_labor: moving,
        }
    }
}

#[derive(QueryFragment)]
struct SettingsPayload {
    plan: Plan,
    change: Option<ChangeBrief>,
}

impl From<SettingsPayload> for Outcome {
    fn from(payload: SettingsPayload) -> Self {
        Self::new(payload.plan, payload.change)
    }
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
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub session_minutes: Option<i32>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub idle_minutes: Option<OrNull<i32>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub look_alikes: Option<LookAlikePolicy>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub domain_aliases: Option<Vec<DomainAliasInput>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub shared_mailboxes: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub staff_sign_in: Option<StaffSignIn>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub retention_days: Option<OrNull<i32>>,
}

#[derive(QueryVariables)]
struct UpdateSettingsVariables {
    input: UpdateSettingsInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateSettingsVariables")]
struct UpdateSettings {
    #[arguments(input: $input, options: $options)]
    update_settings: Option<SettingsPayload>,
}

pub fn update_settings(input: UpdateSettingsInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateSettingsVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateSettings| data.update_settings)
    })
}
