//! Imports and rehearsals.

use cynic::{Enum, InputObject, QueryFragment};

use super::{ChangeBrief, Notice, Plan, RefusalCode, schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum RehearsalOutcome {
    Returning,
    Migrated,
    Linked,
    NewLabor,
    Refused,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ImportPayload")]
pub struct Import {
    pub plan: Option<Plan>,
    pub change: Option<ChangeBrief>,
    pub created: i32,
    pub updated: i32,
    pub unchanged: i32,
    #[arguments(first: 500)]
    pub problems: RowProblems,
    #[arguments(first: 500)]
    pub skipped: RowProblems,
    pub warnings: Vec<Notice>,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "RowProblemConnection")]
pub struct RowProblems {
    pub nodes: Vec<RowProblem>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct RowProblem {
    pub row: Option<i32>,
    pub column: Option<String>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Reading {
    pub columns: Vec<FileColumn>,
    pub available_fields: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct FileColumn {
    pub header: String,
    pub field: Option<String>,
    pub sample: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Progress {
    pub stage: String,
    pub done: i32,
    pub total: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Rehearsal {
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: RETURNING, first: 100)]
    pub returning: People,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: MIGRATED, first: 100)]
    pub migrated: People,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: LINKED, first: 100)]
    pub linked: People,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: NEW_LABOR, first: 100)]
    pub new_labor: People,
    #[cynic(rename = "people", alias)]
    #[arguments(outcome: REFUSED, first: 100)]
    pub refused: People,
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
pub struct People {
    pub nodes: Vec<Rehearsed>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "RehearsedPerson")]
pub struct Rehearsed {
    pub row: i32,
    pub subject: String,
    pub email: Option<String>,
    pub name: Option<String>,
    pub outcome: RehearsalOutcome,
    pub refusal: Option<RefusalCode>,
    pub labor_ids: String,
    pub message: Option<String>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ColumnChoice {
    pub column: String,
    pub field: Option<String>,
}
