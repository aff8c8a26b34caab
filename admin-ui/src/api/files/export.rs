//! Labors and Users as CSV.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{
    Pending,
    people::{LaborFilter, UserFilter},
    query, schema,
};

#[derive(QueryVariables)]
struct ExportLaborsVariables {
    database: String,
    filter: LaborFilter,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportLaborsVariables")]
struct ExportLaborsQuery {
    #[arguments(database: $database, filter: $filter)]
    export_labors: Option<String>,
}

pub fn export_labors(database: String, filter: LaborFilter) -> Pending<String> {
    let variables = ExportLaborsVariables { database, filter };
    query(variables, |data: ExportLaborsQuery| data.export_labors)
}

#[derive(QueryVariables)]
struct ExportUsersVariables {
    filter: UserFilter,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportUsersVariables")]
struct ExportUsersQuery {
    #[arguments(filter: $filter)]
    export_users: Option<String>,
}

pub fn export_users(filter: UserFilter) -> Pending<String> {
    let variables = ExportUsersVariables { filter };
    query(variables, |data: ExportUsersQuery| data.export_users)
}
