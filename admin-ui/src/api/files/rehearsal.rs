//! Everyone's first sign-in, played from a file.

use cynic::{Enum, QueryFragment, QueryVariables};

use super::reading::{ColumnChoice, Reading, RowProblems};
use crate::api::{
    Id, Notice, Pending, query, schema, settings::MatchSettingsInput, sign_in::RefusalCode,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum RehearsalOutcome {
    Returning,
    Migrated,
    Linked,
    NewLabor,
    Refused,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Rehearsal {
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: RETURNING, first: 100)]
    pub returning: RehearsedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: MIGRATED, first: 100)]
    pub migrated: RehearsedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: LINKED, first: 100)]
    pub linked: RehearsedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: NEW_LABOR, first: 100)]
    pub new_labor: RehearsedPeople,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: REFUSED, first: 100)]
    pub refused: RehearsedPeople,
    pub refusals: Vec<RefusalCount>,
    pub problems: RowProblems,
    pub warnings: Vec<Notice>,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Rehearsal")]
pub struct RehearsalCsv {
    pub csv: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct RefusalCount {
    pub code: RefusalCode,
    pub count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "RehearsedPersonConnection")]
pub struct RehearsedPeople {
    pub nodes: Vec<RehearsedPerson>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct RehearsedPerson {
    pub row: i32,
    pub subject: String,
    pub email: Option<String>,
    pub name: Option<String>,
    pub outcome: RehearsalOutcome,
    pub refusal: Option<RefusalCode>,
    pub labor_ids: String,
    pub message: Option<String>,
}

#[derive(QueryVariables)]
struct RehearseVariables {
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    assuming: MatchSettingsInput,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "RehearseVariables")]
struct RehearseQuery {
    #[arguments(provider: $provider, upload: $upload, columns: $columns, assuming: $assuming)]
    rehearse: Option<Rehearsal>,
}

pub fn rehearse(
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    assuming: MatchSettingsInput,
) -> Pending<Rehearsal> {
    let variables = RehearseVariables {
        provider,
        upload,
        columns,
        assuming,
    };
    query(variables, |data: RehearseQuery| data.rehearse)
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "RehearseVariables")]
struct RehearsalCsvQuery {
    #[arguments(provider: $provider, upload: $upload, columns: $columns, assuming: $assuming)]
    rehearse: Option<RehearsalCsv>,
}

pub fn rehearsal_csv(
    provider: String,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    assuming: MatchSettingsInput,
) -> Pending<RehearsalCsv> {
    let variables = RehearseVariables {
        provider,
        upload,
        columns,
        assuming,
    };
    query(variables, |data: RehearsalCsvQuery| data.rehearse)
}
