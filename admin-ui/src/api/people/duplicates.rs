//! Labors that look alike, and the two answers to a pair.

use cynic::{QueryFragment, QueryVariables};

use super::{edit_labors::LaborPayload, labors::Labor};
use crate::api::{
    DateTime, Id, Notice, Pending,
    history::{Action, ChangeOptions, ChangePayload},
    mutate, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Duplicate {
    pub a: Labor,
    pub b: Labor,
    pub reasons: Vec<Notice>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "DuplicateConnection")]
pub struct DuplicatePage {
    pub nodes: Vec<Duplicate>,
    pub total_count: i32,
}

#[derive(QueryVariables)]
struct DuplicatesVariables {
    database: String,
    first: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "DuplicatesVariables")]
struct DuplicatesQuery {
    #[arguments(database: $database, first: $first)]
    duplicates: Option<DuplicatePage>,
}

pub fn duplicates(database: String, first: i32) -> Pending<DuplicatePage> {
    query(
        DuplicatesVariables { database, first },
        |data: DuplicatesQuery| data.duplicates,
    )
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DuplicateCount {
    pub pairs: i32,
    pub counted_at: DateTime,
}

#[derive(QueryVariables)]
struct DuplicateCountVariables {
    database: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "DuplicateCountVariables")]
struct DuplicateCountQuery {
    #[arguments(database: $database)]
    duplicate_count: Option<DuplicateCount>,
}

pub fn duplicate_count(database: String) -> Pending<DuplicateCount> {
    let variables = DuplicateCountVariables { database };
    query(variables, |data: DuplicateCountQuery| data.duplicate_count)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct LookAlike {
    pub labor: Labor,
    pub reasons: Vec<Notice>,
}

#[derive(Clone, PartialEq, QueryVariables)]
pub struct LookAlikesVariables {
    pub database: String,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub labor: Option<Id>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "LookAlikesVariables")]
struct LookAlikesQuery {
    #[arguments(database: $database, name: $name, email: $email, phone: $phone, labor: $labor)]
    look_alikes: Option<Vec<LookAlike>>,
}

pub fn look_alikes(variables: LookAlikesVariables) -> Pending<Vec<LookAlike>> {
    query(variables, |data: LookAlikesQuery| data.look_alikes)
}

#[derive(QueryVariables)]
struct PairVariables {
    first: Id,
    second: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "PairVariables")]
struct MergeDuplicate {
    #[arguments(keep: $first, duplicate: $second, options: $options)]
    merge_duplicate: Option<LaborPayload>,
}

pub fn merge_duplicate(keep: Id, duplicate: Id) -> Action {
    Action::new(move |options| {
        let variables = PairVariables {
            first: keep.clone(),
            second: duplicate.clone(),
            options,
        };
        mutate(variables, |data: MergeDuplicate| data.merge_duplicate)
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "PairVariables")]
struct MarkDistinct {
    #[arguments(a: $first, b: $second, options: $options)]
    mark_distinct: Option<ChangePayload>,
}

pub fn mark_distinct(a: Id, b: Id) -> Action {
    Action::new(move |options| {
        let variables = PairVariables {
            first: a.clone(),
            second: b.clone(),
            options,
        };
        mutate(variables, |data: MarkDistinct| data.mark_distinct)
    })
}
