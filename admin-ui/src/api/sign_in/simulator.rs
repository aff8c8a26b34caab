//! What the rules would make of a sign-in.

use cynic::{Enum, InputObject, QueryFragment, QueryVariables};

use crate::api::{
    Id, Notice, Pending,
    history::Plan,
    people::{UpdateLaborInput, UserBrief},
    query, schema,
    settings::MatchSettingsInput,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum SignInOutcome {
    Returning,
    Migrated,
    Created,
    Refused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum EmailStatus {
    Verified,
    Unverified,
    Unstated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum RefusalCode {
    ProviderDisabled,
    UserDisabled,
    NoLabor,
    AwaitingApproval,
    DomainNotAllowed,
    EmailMissing,
    EmailNotVerified,
    DuplicateUserEmail,
    StaffAccount,
    SecondLoginAtProvider,
    NoDatabase,
    GroupsUnknown,
    LaborIdConflict,
    DuplicateLaborEmail,
    LaborInactive,
    LaborAlreadyLinked,
    DatabaseUnavailable,
    DatabaseRefused,
    LooksLikeAnother,
    AccessEnded,
    UserErased,
    SingleSignOnRequired,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "SignInDecision")]
pub struct Decision {
    pub outcome: SignInOutcome,
    pub refusal: Option<Refusal>,
    pub trace: Vec<Notice>,
    pub plan: Option<Plan>,
    pub user: Option<UserBrief>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Refusal {
    pub code: RefusalCode,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct IdentityInput {
    pub provider: String,
    pub subject: String,
    pub email: Option<String>,
    pub email_status: EmailStatus,
    pub name: Option<String>,
    pub labor_id: Option<String>,
    pub groups: Option<Vec<String>>,
    pub groups_unknown: bool,
}

#[derive(QueryVariables)]
struct SimulateVariables {
    identity: IdentityInput,
    assuming: MatchSettingsInput,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "SimulateVariables")]
struct SimulateQuery {
    #[arguments(identity: $identity, assuming: $assuming)]
    simulate_sign_in: Option<Decision>,
}

pub fn simulate(identity: IdentityInput, assuming: MatchSettingsInput) -> Pending<Decision> {
    let variables = SimulateVariables { identity, assuming };
    query(variables, |data: SimulateQuery| data.simulate_sign_in)
}

#[derive(QueryVariables)]
struct ForecastVariables {
    database: String,
    labor: Option<Id>,
    input: UpdateLaborInput,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ForecastVariables")]
struct ForecastQuery {
    #[arguments(database: $database, labor: $labor, input: $input)]
    first_sign_in_forecast: Option<Vec<Notice>>,
}

pub fn forecast(
    database: String,
    labor: Option<Id>,
    input: UpdateLaborInput,
) -> Pending<Vec<Notice>> {
    let variables = ForecastVariables {
        database,
        labor,
        input,
    };
    query(variables, |data: ForecastQuery| data.first_sign_in_forecast)
}
