//! A rehearsal sorted by whose Labor is known, and confirming the likely ones.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::{
    import::Import,
    reading::{ColumnChoice, Reading, RowProblems},
    rehearsal::RehearsedPerson,
};
use crate::api::{
    Id, Notice, Pending, history::ChangeOptions, mutate, people::LookAlike, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Rehearsal")]
pub struct Review {
    #[cynic(rename = "people", alias)]
    #[arguments(group: LIKELY, first: 300)]
    pub likely: ReviewedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(group: MATCHED, first: 100)]
    pub matched: ReviewedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(group: NEW, first: 100)]
    pub new: ReviewedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(group: REFUSED, first: 100)]
    pub refused: ReviewedPeople,
    pub problems: RowProblems,
    pub warnings: Vec<Notice>,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "RehearsedPersonConnection")]
pub struct ReviewedPeople {
    pub nodes: Vec<ReviewedPerson>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "RehearsedPerson")]
pub struct ReviewedPerson {
    #[cynic(spread)]
    pub played: RehearsedPerson,
    pub candidates: Vec<LookAlike>,
    pub clear: bool,
}

#[derive(QueryVariables)]
struct ReviewVariables {
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ReviewVariables")]
struct ReviewQuery {
    #[arguments(provider: $provider, upload: $upload, columns: $columns)]
    rehearse: Option<Review>,
}

pub fn review(provider: String, upload: Id, columns: Option<Vec<ColumnChoice>>) -> Pending<Review> {
    query(
        ReviewVariables {
            provider,
            upload,
            columns,
        },
        |data: ReviewQuery| data.rehearse,
    )
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MatchInput {
    pub row: i32,
    pub labor: Id,
}

#[derive(QueryVariables)]
struct ConfirmMatchesVariables {
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    matches: Vec<MatchInput>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ConfirmMatchesVariables")]
struct ConfirmMatches {
    #[arguments(
        provider: $provider,
        upload: $upload,
        columns: $columns,
        matches: $matches,
        options: $options
    )]
    confirm_matches: Option<Import>,
}

pub fn confirm_matches(
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    matches: Vec<MatchInput>,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = ConfirmMatchesVariables {
        provider,
        upload,
        columns,
        matches,
        options,
    };
    mutate(variables, |data: ConfirmMatches| data.confirm_matches)
}
