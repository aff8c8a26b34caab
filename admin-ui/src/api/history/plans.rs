//! A plan: the steps of one change.

use cynic::QueryFragment;

use crate::api::{Notice, schema};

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
    pub details: Vec<String>,
}
