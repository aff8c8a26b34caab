//! Who had access to a database at some moment.

use cynic::{Enum, InputObject, QueryFragment, QueryVariables};

use crate::api::{DateTime, PageInfo, Pending, Slice, history::Actor, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Plan")]
pub struct Summary {
    pub summary: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Change")]
pub struct Grant {
    pub actor: Actor,
    pub reason: Option<String>,
    pub plan: Summary,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Access {
    pub member_id: i32,
    pub name: String,
    pub email: Option<String>,
    pub labor_id: String,
    pub since: DateTime,
    pub granted_by: Option<Grant>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "AccessConnection")]
pub struct AccessPage {
    pub nodes: Vec<Access>,
    pub page_info: PageInfo,
    pub total_count: i32,
    pub caveat: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum AccessOrderField {
    MemberId,
    Name,
    LaborId,
    Since,
}

#[derive(Clone, Copy, Debug, PartialEq, InputObject)]
pub struct AccessOrder {
    pub field: AccessOrderField,
    pub descending: bool,
}

#[derive(QueryVariables)]
struct AccessVariables {
    database: String,
    at: DateTime,
    order_by: AccessOrder,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "AccessVariables")]
struct AccessQuery {
    #[arguments(database: $database, at: $at, orderBy: $order_by, first: $first, skip: $skip)]
    access_at: Option<AccessPage>,
}

pub fn access_at(
    database: String,
    at: DateTime,
    order_by: AccessOrder,
    Slice { first, skip }: Slice,
) -> Pending<AccessPage> {
    query(
        AccessVariables {
            database,
            at,
            order_by,
            first,
            skip,
        },
        |data: AccessQuery| data.access_at,
    )
}

#[derive(QueryVariables)]
struct ExportAccessVariables {
    database: String,
    at: DateTime,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportAccessVariables")]
struct ExportAccessQuery {
    #[arguments(database: $database, at: $at)]
    export_access: Option<String>,
}

pub fn export_access(database: String, at: DateTime) -> Pending<String> {
    query(
        ExportAccessVariables { database, at },
        |data: ExportAccessQuery| data.export_access,
    )
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct RemovedDatabase {
    pub key: String,
    pub name: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct RemovedQuery {
    removed_databases: Option<Vec<RemovedDatabase>>,
}

pub fn removed_databases() -> Pending<Vec<RemovedDatabase>> {
    query((), |data: RemovedQuery| data.removed_databases)
}
