//! The sign-in log, and who is missing from it.

use cynic::{InputObject, QueryFragment, QueryVariables};

use crate::api::{DateTime, Id, PageInfo, Pending, Slice, providers::ProviderLabel, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "User")]
pub struct Member {
    pub member_id: i32,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Application")]
pub struct ApplicationName {
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SignIn {
    pub at: DateTime,
    pub user: Option<Member>,
    pub name: Option<String>,
    pub email: Option<String>,
    pub provider: Option<ProviderLabel>,
    pub provider_key: Option<String>,
    pub address: Option<String>,
    pub application: Option<ApplicationName>,
    pub client_id: Option<String>,
    pub database_key: Option<String>,
    pub refusal: Option<String>,
    pub case_reference: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "SignInConnection")]
pub struct SignInPage {
    pub nodes: Vec<SignIn>,
    pub page_info: PageInfo,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct SignInFilter {
    pub user: Option<Id>,
    pub from: Option<DateTime>,
    pub until: Option<DateTime>,
    pub refused: Option<bool>,
    pub provider: Option<String>,
    pub database: Option<String>,
    pub search: Option<String>,
}

#[derive(QueryVariables)]
struct SignInsVariables {
    filter: SignInFilter,
    oldest_first: bool,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "SignInsVariables")]
struct SignInsQuery {
    #[arguments(filter: $filter, oldestFirst: $oldest_first, first: $first, skip: $skip)]
    sign_ins: Option<SignInPage>,
}

pub fn sign_ins(
    filter: SignInFilter,
    oldest_first: bool,
    Slice { first, skip }: Slice,
) -> Pending<SignInPage> {
    query(
        SignInsVariables {
            filter,
            oldest_first,
            first,
            skip,
        },
        |data: SignInsQuery| data.sign_ins,
    )
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SignInCount {
    pub from: DateTime,
    pub got_in: i32,
    pub refused: i32,
}

#[derive(QueryVariables)]
struct SignInCountsVariables {
    moments: Vec<DateTime>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "SignInCountsVariables")]
struct SignInCountsQuery {
    #[arguments(moments: $moments)]
    sign_in_counts: Option<Vec<SignInCount>>,
}

pub fn sign_in_counts(moments: Vec<DateTime>) -> Pending<Vec<SignInCount>> {
    let variables = SignInCountsVariables { moments };
    query(variables, |data: SignInCountsQuery| data.sign_in_counts)
}

#[derive(QueryVariables)]
struct ExportSignInsVariables {
    filter: SignInFilter,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportSignInsVariables")]
struct ExportSignInsQuery {
    #[arguments(filter: $filter)]
    export_sign_ins: Option<String>,
}

pub fn export_sign_ins(filter: SignInFilter) -> Pending<String> {
    query(
        ExportSignInsVariables { filter },
        |data: ExportSignInsQuery| data.export_sign_ins,
    )
}

#[derive(QueryVariables)]
struct ExportDormantVariables {
    days: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportDormantVariables")]
struct ExportDormantQuery {
    #[arguments(days: $days)]
    export_dormant_users: Option<String>,
}

pub fn export_dormant_users(days: i32) -> Pending<String> {
    query(
        ExportDormantVariables { days },
        |data: ExportDormantQuery| data.export_dormant_users,
    )
}
