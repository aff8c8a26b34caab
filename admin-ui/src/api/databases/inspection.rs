//! Looking at a database: its tables, what it holds, and whether its rights work.

use cynic::{QueryFragment, QueryVariables};

use super::{
    DatabaseRights,
    table_map::{CopiedColumn, LaborField, LaborTable, LaborTableInput, WorkInput},
};
use crate::api::{Notice, Pending, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Inspection {
    pub proposal: Option<LaborTable>,
    pub recognised: Option<String>,
    pub problems: Vec<Notice>,
    pub ready: bool,
    pub script: String,
    pub tables: Vec<InspectedTable>,
    pub columns: Vec<InspectedColumn>,
    pub sample: Vec<SampleLabor>,
    pub references: Vec<InspectedReference>,
    pub suggested: SuggestedWork,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedTable {
    pub schema: Option<String>,
    pub name: String,
    pub columns: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedColumn {
    pub name: String,
    pub not_null: bool,
    pub never_copied: Option<String>,
    pub copied_by_default: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SampleLabor {
    pub key: String,
    pub labor_id: String,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
    pub active: bool,
    pub user_guid: Option<String>,
    pub member_id: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedReference {
    pub name: String,
    pub holds: LaborField,
    pub beside: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SuggestedWork {
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumn>,
    pub not_work: Vec<String>,
}

#[derive(QueryVariables)]
struct InspectVariables {
    url: String,
    database: Option<String>,
    table: Option<LaborTableInput>,
    rights: Option<DatabaseRights>,
    role: Option<String>,
    work: Option<WorkInput>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "InspectVariables")]
struct InspectQuery {
    #[arguments(
        url: $url,
        database: $database,
        table: $table,
        rights: $rights,
        role: $role,
        work: $work
    )]
    inspect_database: Option<Inspection>,
}

pub fn inspect(
    url: String,
    database: Option<String>,
    table: Option<LaborTableInput>,
    rights: Option<DatabaseRights>,
    role: Option<String>,
    work: Option<WorkInput>,
) -> Pending<Inspection> {
    let variables = InspectVariables {
        url,
        database,
        table,
        rights,
        role,
        work,
    };
    query(variables, |data: InspectQuery| data.inspect_database)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DatabaseCheck {
    pub operation: String,
    pub passed: Option<bool>,
    pub message: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Survey {
    pub all: i32,
    pub active: i32,
    pub without_email: i32,
    pub sharing_an_email: i32,
    pub repeating_an_id: i32,
    pub to_bring_over: i32,
}

#[derive(QueryVariables)]
struct KeyVariables {
    key: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "KeyVariables")]
struct VerifyQuery {
    #[arguments(key: $key)]
    verify_database: Option<Vec<DatabaseCheck>>,
}

pub fn verify(key: String) -> Pending<Vec<DatabaseCheck>> {
    query(KeyVariables { key }, |data: VerifyQuery| {
        data.verify_database
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "KeyVariables")]
struct SurveyQuery {
    #[arguments(key: $key)]
    survey_database: Option<Survey>,
}

pub fn survey(key: String) -> Pending<Survey> {
    query(KeyVariables { key }, |data: SurveyQuery| {
        data.survey_database
    })
}
