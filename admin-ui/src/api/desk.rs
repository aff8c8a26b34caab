//! Plans, changes, decisions, cases and findings.

use cynic::{Enum, InputObject, QueryFragment};

use super::{
    CreateLaborInput, Database, DateTime, Id, Labor, PageInfo, ProviderLabel, Role, User, UserBrief, schema,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum StepAction {
    Create,
    Update,
    Delete,
    Other,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Notice {
    pub code: String,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Plan {
    pub summary: String,
    pub fingerprint: String,
    pub warnings: Vec<Notice>,
    pub steps: Steps,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "StepConnection")]
pub struct Steps {
    pub nodes: Vec<Step>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Step {
    pub description: String,
    pub action: StepAction,
    pub fields: Vec<FieldChange>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct FieldChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Actor {
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Change")]
pub struct ChangeBrief {
    pub id: Id,
    pub actor: Actor,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Change {
    pub id: Id,
    pub at: DateTime,
    pub actor: Actor,
    pub reason: Option<String>,
    pub plan: Plan,
    pub role: Role,
    pub undone_by: Option<ChangeBrief>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct PendingChange {
    pub id: Id,
    pub at: DateTime,
    pub actor: Actor,
    pub plan: Plan,
    pub waits_for: Vec<Hindrance>,
    pub abandoned_by: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DroppedChange {
    pub at: DateTime,
    pub actor: Actor,
    pub plan: Plan,
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Hindrance {
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "AbandonPayload")]
pub struct Abandoned {
    pub ended: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ChangeConnection")]
pub struct ChangePage {
    pub nodes: Vec<Change>,
    pub page_info: PageInfo,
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

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Case")]
pub struct CaseBrief {
    pub reference: String,
    pub code: String,
    pub name: Option<String>,
    pub email: Option<String>,
    pub subject: Option<String>,
    pub provider: Option<ProviderLabel>,
    pub attempts: i32,
    pub open: bool,
    pub last_attempt_at: DateTime,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "CaseConnection")]
pub struct CasePage {
    pub nodes: Vec<CaseBrief>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Case {
    pub id: Id,
    #[cynic(spread)]
    pub brief: CaseBrief,
    pub message: String,
    pub email_status: EmailStatus,
    pub labor_id: Option<String>,
    pub groups: Option<Vec<String>>,
    pub closed_at: Option<DateTime>,
    pub closed_by: Option<String>,
    pub note: Option<String>,
    pub trace: Vec<Notice>,
    pub users_in_question: Option<Vec<User>>,
    pub labors_in_question: Vec<Labor>,
    pub database_for_labor: Option<Database>,
    pub retry: Option<Decision>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Finding {
    pub code: String,
    pub message: String,
    pub repairable: bool,
    pub breaks_invariant: bool,
    pub database: Option<Database>,
    pub users_in_question: Option<Vec<UserBrief>>,
    pub labors_in_question: Vec<Labor>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "FindingConnection")]
pub struct FindingPage {
    pub nodes: Vec<Finding>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "SearchResults")]
pub struct Matches {
    pub matching_cases: Option<Vec<CaseBrief>>,
    pub matching_users: Option<Vec<UserBrief>>,
    pub matching_labors: Option<Vec<Labor>>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ChangeOptions {
    pub dry_run: bool,
    pub reason: Option<String>,
    pub fingerprint: Option<String>,
    pub request_id: Option<String>,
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

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct ChangeFilter {
    pub user: Option<Id>,
    pub labor: Option<Id>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct CaseResolution {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub user: Option<Id>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub labors: Option<Vec<Id>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub new_labor: Option<CreateLaborInput>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub dismiss: Option<String>,
}

impl ChangeOptions {
    pub const PREVIEW: Self = Self { dry_run: true, reason: None, fingerprint: None, request_id: None };
    pub const AT_ONCE: Self = Self { dry_run: false, reason: None, fingerprint: None, request_id: None };

    /// Applies exactly the plan that was shown, or nothing.
    pub fn confirming(plan: &Plan, reason: String) -> Self {
        Self { reason: Some(reason), fingerprint: Some(plan.fingerprint.clone()), ..Self::AT_ONCE }
    }
}

impl CaseBrief {
    pub fn who(&self) -> String {
        self.name.clone().or(self.email.clone()).or(self.subject.clone()).unwrap_or_default()
    }
}
