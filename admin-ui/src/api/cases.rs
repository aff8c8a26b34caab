//! Cases: sign-ins that need a person to look at them.

use cynic::{InputObject, QueryFragment, QueryVariables};

use crate::api::{
    DateTime, Id, Notice, PageInfo, Pending, Slice,
    databases::Database,
    history::{Action, ChangeOptions},
    mutate,
    people::{CreateLaborInput, Labor, LookAlike, User, UserPayload},
    providers::ProviderLabel,
    query, schema,
    sign_in::{Decision, EmailStatus},
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Case")]
pub struct CaseBrief {
    pub reference: String,
    pub code: String,
    pub name: Option<String>,
    pub email: Option<String>,
    pub subject: Option<String>,
    pub provider: Option<ProviderLabel>,
    pub with_password: bool,
    pub attempts: i32,
    pub open: bool,
    pub opened_at: DateTime,
    pub last_attempt_at: DateTime,
}

impl CaseBrief {
    pub fn who(&self) -> String {
        self.name
            .clone()
            .or(self.email.clone())
            .or(self.subject.clone())
            .unwrap_or_default()
    }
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
    pub look_alikes: Option<Vec<LookAlike>>,
    pub database_for_labor: Option<Database>,
    pub retry: Option<Decision>,
}

#[derive(QueryVariables)]
struct CaseVariables {
    reference: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "CaseVariables")]
struct CaseQuery {
    #[arguments(reference: $reference)]
    case: Option<Case>,
}

pub fn case(reference: String) -> Pending<Case> {
    query(CaseVariables { reference }, |data: CaseQuery| data.case)
}

#[derive(QueryVariables)]
struct CasesVariables {
    open: bool,
    oldest_first: bool,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "CasesVariables")]
struct CasesQuery {
    #[arguments(open: $open, oldestFirst: $oldest_first, first: $first, skip: $skip)]
    cases: Option<CasePage>,
}

pub fn cases(open: bool, oldest_first: bool, Slice { first, skip }: Slice) -> Pending<CasePage> {
    let variables = CasesVariables {
        open,
        oldest_first,
        first,
        skip,
    };
    query(variables, |data: CasesQuery| data.cases)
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

#[derive(QueryVariables)]
struct ResolveCaseVariables {
    id: Id,
    resolution: CaseResolution,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ResolveCaseVariables")]
struct ResolveCase {
    #[arguments(id: $id, resolution: $resolution, options: $options)]
    resolve_case: Option<UserPayload>,
}

pub fn resolve_case(id: Id, resolution: CaseResolution) -> Action {
    Action::new(move |options| {
        let variables = ResolveCaseVariables {
            id: id.clone(),
            resolution: resolution.clone(),
            options,
        };
        mutate(variables, |data: ResolveCase| data.resolve_case)
    })
}
