//! A plan: the steps of one change.

use cynic::{Enum, QueryFragment};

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
    pub action: StepAction,
    pub fields: Vec<FieldChange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum StepAction {
    Create,
    Update,
    Delete,
    Other,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct FieldChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}
