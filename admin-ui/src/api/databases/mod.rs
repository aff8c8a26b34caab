//! The databases that hold Labors.

mod edit;
mod inspection;
mod table_map;

use cynic::{Enum, QueryFragment};

use self::{inspection::SuggestedWork, table_map::CopiedColumn};
use crate::api::{Pending, query, schema};

pub use edit::{
    AddDatabaseInput, UpdateDatabaseInput, add_database, adopt_users, relink_database,
    update_database,
};
pub use inspection::{
    DatabaseCheck, InspectedColumn, InspectedReference, InspectedTable, Inspection, SampleLabor,
    Survey, inspect, survey, verify,
};
pub use table_map::{
    ColumnMap, ColumnMapInput, ConstantInput, CopiedColumnInput, LaborField, LaborTable,
    LaborTableInput, LookupCopyInput, LookupInput, RowFilterInput, WorkInput,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabasePurpose {
    Production,
    Test,
    Training,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabaseEngine {
    Sqlite,
    Postgresql,
    SqlServer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabaseRights {
    Read,
    Link,
    Write,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Database {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub mapped: bool,
    pub allows: DatabaseAllows,
    pub labor_fields: Vec<LaborField>,
}

impl Database {
    pub fn has(&self, field: LaborField) -> bool {
        self.labor_fields.contains(&field)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, QueryFragment)]
pub struct DatabaseAllows {
    pub editing: bool,
    pub deactivating: bool,
    pub deleting: bool,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DatabasesQuery {
    databases: Option<Vec<Database>>,
}

pub fn databases() -> Pending<Vec<Database>> {
    query((), |data: DatabasesQuery| data.databases)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct DatabaseDetail {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub engine: Option<DatabaseEngine>,
    pub reachable: Option<bool>,
    pub mapped: bool,
    pub rights: DatabaseRights,
    pub labor_count: Option<i32>,
    pub link_count: Option<i32>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DatabaseDetailsQuery {
    databases: Option<Vec<DatabaseDetail>>,
}

pub fn database_details() -> Pending<Vec<DatabaseDetail>> {
    query((), |data: DatabaseDetailsQuery| data.databases)
}

/// A database with all that its own page shows.
#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct DatabaseSetup {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub engine: Option<DatabaseEngine>,
    pub rights: DatabaseRights,
    pub table: Option<LaborTable>,
    pub work_columns: Option<Vec<String>>,
    pub copied_columns: Option<Vec<CopiedColumn>>,
    pub not_work: Option<Vec<String>>,
}

impl DatabaseSetup {
    pub fn work(&self) -> WorkInput {
        WorkInput::from(SuggestedWork {
            work_columns: self.work_columns.clone().unwrap_or_default(),
            copied_columns: self.copied_columns.clone().unwrap_or_default(),
            not_work: self.not_work.clone().unwrap_or_default(),
        })
    }
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DatabaseSetupsQuery {
    databases: Option<Vec<DatabaseSetup>>,
}

pub fn database_setups() -> Pending<Vec<DatabaseSetup>> {
    query((), |data: DatabaseSetupsQuery| data.databases)
}
