//! How an uploaded file is read, and how far the work on it is.

use cynic::{InputObject, QueryFragment, QueryVariables};

use crate::api::{Id, Pending, query, schema};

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

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ColumnChoice {
    pub column: String,
    pub field: Option<String>,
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
pub struct Progress {
    pub stage: String,
    pub done: i32,
    pub total: Option<i32>,
}

#[derive(QueryVariables)]
struct ProgressVariables {
    upload: Id,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ProgressVariables")]
struct ProgressQuery {
    #[arguments(upload: $upload)]
    progress: Option<Progress>,
}

pub fn progress(upload: Id) -> Pending<Progress> {
    query(ProgressVariables { upload }, |data: ProgressQuery| {
        data.progress
    })
}
