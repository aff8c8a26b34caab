//! What is wrong with the data, and repairing it.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{
    PageInfo, Pending, Slice,
    databases::Database,
    history::{Action, ChangeOptions, ChangePayload},
    mutate,
    people::{Labor, UserBrief},
    query, schema,
};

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

#[derive(QueryVariables)]
struct FindingsVariables {
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "FindingsVariables")]
struct FindingsQuery {
    #[arguments(first: $first, skip: $skip)]
    findings: Option<FindingPage>,
}

pub fn findings(Slice { first, skip }: Slice) -> Pending<FindingPage> {
    let variables = FindingsVariables { first, skip };
    query(variables, |data: FindingsQuery| data.findings)
}

#[derive(QueryVariables)]
struct RepairVariables {
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RepairVariables")]
struct Repair {
    #[arguments(options: $options)]
    repair: Option<ChangePayload>,
}

pub fn repair() -> Action {
    Action::new(move |options| mutate(RepairVariables { options }, |data: Repair| data.repair))
}
