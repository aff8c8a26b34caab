//! Labors, and reading them.

use cynic::{Enum, InputObject, QueryFragment, QueryVariables};

use super::users::UserBrief;
use crate::api::{
    Id, PageInfo, Pending, Slice,
    databases::{Database, LaborField},
    query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Labor {
    pub id: Id,
    pub database: Database,
    pub labor_pk: i32,
    pub labor_id: String,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
    pub active: bool,
    pub user: Option<UserBrief>,
    pub work_tables: Option<Vec<WorkTable>>,
}

impl Labor {
    pub fn work(&self) -> &[WorkTable] {
        self.work_tables.as_deref().unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct WorkTable {
    pub table: String,
    /// None if LaborLink may not read it.
    pub rows: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "LaborConnection")]
pub struct LaborPage {
    pub nodes: Vec<Labor>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LaborFilter {
    pub search: Option<String>,
    pub labor_pks: Option<Vec<i32>>,
    pub except_labor_pks: Option<Vec<i32>>,
    pub linked: Option<bool>,
    pub active: Option<bool>,
    pub shared_email: Option<bool>,
    pub has_email: Option<bool>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum LaborOrderField {
    LaborId,
    Name,
    Email,
    JobTitle,
    Craft,
    RepairCenter,
}

#[derive(Clone, Copy, Debug, PartialEq, InputObject)]
pub struct LaborOrder {
    pub field: LaborOrderField,
    pub descending: bool,
}

#[derive(QueryVariables)]
struct LaborsVariables {
    database: String,
    filter: LaborFilter,
    order_by: Option<LaborOrder>,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "LaborsVariables")]
struct LaborsQuery {
    #[arguments(database: $database, filter: $filter, orderBy: $order_by, first: $first, skip: $skip)]
    labors: Option<LaborPage>,
}

pub fn labors(
    database: String,
    filter: LaborFilter,
    order_by: Option<LaborOrder>,
    Slice { first, skip }: Slice,
) -> Pending<LaborPage> {
    let variables = LaborsVariables {
        database,
        filter,
        order_by,
        first,
        skip,
    };
    query(variables, |data: LaborsQuery| data.labors)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct LaborChoice {
    pub field: LaborField,
    pub labels: Option<Vec<String>>,
    pub inherited: Option<String>,
}

#[derive(QueryVariables)]
struct DatabaseVariables {
    database: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "DatabaseVariables")]
struct LaborChoicesQuery {
    #[arguments(database: $database)]
    labor_choices: Option<Vec<LaborChoice>>,
}

pub fn labor_choices(database: String) -> Pending<Vec<LaborChoice>> {
    let variables = DatabaseVariables { database };
    query(variables, |data: LaborChoicesQuery| data.labor_choices)
}

#[derive(Clone, Debug, Default, PartialEq, QueryFragment)]
pub struct LabelsInUse {
    pub crafts: Vec<String>,
    pub repair_centers: Vec<String>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "DatabaseVariables")]
struct LabelsInUseQuery {
    #[arguments(database: $database)]
    labels_in_use: Option<LabelsInUse>,
}

pub fn labels_in_use(database: String) -> Pending<LabelsInUse> {
    let variables = DatabaseVariables { database };
    query(variables, |data: LabelsInUseQuery| data.labels_in_use)
}
