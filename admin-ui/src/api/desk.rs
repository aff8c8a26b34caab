//! Plans, changes, decisions, cases and findings.

use super::{Database, DateTime, Id, Labor, PageInfo, ProviderLabel, User, UserBrief, enums, inputs, people::sparse, schema, selections};

enums! {
    SignInOutcome { Returning, Migrated, Created, Refused }
    EmailStatus { Verified, Unverified, Unstated }
    RefusalCode {
        ProviderDisabled, UserDisabled, NoLabor, AwaitingApproval, DomainNotAllowed, EmailMissing, EmailNotVerified,
        DuplicateUserEmail, StaffAccount, SecondLoginAtProvider, NoDatabase, GroupsUnknown, LaborIdConflict,
        DuplicateLaborEmail, LaborInactive, LaborAlreadyLinked, DatabaseUnavailable,
    }
}

selections! {
    Notice as "Notice" { pub code: String, pub message: String }
    Plan as "Plan" { pub summary: String, pub fingerprint: String, pub warnings: Vec<Notice>, pub steps: Steps }
    Steps as "StepConnection" { pub nodes: Vec<Step>, pub total_count: i32 }
    Step as "Step" { pub description: String, pub fields: Vec<FieldChange> }
    FieldChange as "FieldChange" { pub name: String, pub before: Option<String>, pub after: Option<String> }

    Actor as "Actor" { pub name: String }
    ChangeBrief as "Change" { pub id: Id, pub actor: Actor }
    Change as "Change" {
        pub id: Id,
        pub at: DateTime,
        pub actor: Actor,
        pub reason: Option<String>,
        pub plan: Plan,
        pub undone_by: Option<ChangeBrief>,
    }
    ChangePage as "ChangeConnection" { pub nodes: Vec<Change>, pub page_info: PageInfo }

    Decision as "SignInDecision" {
        pub outcome: SignInOutcome,
        pub refusal: Option<Refusal>,
        pub trace: Vec<Notice>,
        pub plan: Option<Plan>,
        pub user: Option<UserBrief>,
    }
    Refusal as "Refusal" { pub code: RefusalCode, pub message: String }

    CaseBrief as "Case" {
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
    CasePage as "CaseConnection" { pub nodes: Vec<CaseBrief>, pub page_info: PageInfo, pub total_count: i32 }
    Case as "Case" {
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
        pub retry: Option<Decision>,
    }

    Finding as "Finding" {
        pub code: String,
        pub message: String,
        pub repairable: bool,
        pub breaks_invariant: bool,
        pub database: Option<Database>,
        pub users_in_question: Option<Vec<UserBrief>>,
        pub labors_in_question: Vec<Labor>,
    }
    FindingPage as "FindingConnection" { pub nodes: Vec<Finding>, pub page_info: PageInfo, pub total_count: i32 }

    Matches as "SearchResults" {
        pub matching_cases: Option<Vec<CaseBrief>>,
        pub matching_users: Option<Vec<UserBrief>>,
        pub matching_labors: Option<Vec<Labor>>,
    }
}

inputs! {
    ChangeOptions { pub dry_run: bool, pub reason: Option<String>, pub fingerprint: Option<String> }
    IdentityInput {
        pub provider: String,
        pub subject: String,
        pub email: Option<String>,
        pub email_status: EmailStatus,
        pub name: Option<String>,
        pub labor_id: Option<String>,
        pub groups: Option<Vec<String>>,
        pub groups_unknown: bool,
    }
}

sparse! {
    ChangeFilter { pub user: Option<Id>, pub labor: Option<Id> }
    CaseResolution { pub user: Option<Id>, pub labors: Option<Vec<Id>>, pub dismiss: Option<String> }
}

impl ChangeOptions {
    pub const PREVIEW: Self = Self { dry_run: true, reason: None, fingerprint: None };
    pub const AT_ONCE: Self = Self { dry_run: false, reason: None, fingerprint: None };

    /// Applies exactly the plan that was shown, or nothing.
    pub fn confirming(plan: &Plan, reason: String) -> Self {
        Self { dry_run: false, reason: Some(reason), fingerprint: Some(plan.fingerprint.clone()) }
    }
}

impl CaseBrief {
    pub fn who(&self) -> String {
        self.name.clone().or(self.email.clone()).or(self.subject.clone()).unwrap_or_default()
    }
}
