//! Adding a database, editing it, and mending its links.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::{
    DatabasePurpose, DatabaseRights,
    table_map::{CopiedColumnInput, LaborTableInput},
};
use crate::api::{
    Pending,
    files::Import,
    history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    mutate, schema,
};

#[derive(QueryFragment)]
struct DatabasePayload {
    plan: Plan,
    change: Option<ChangeBrief>,
}

impl From<DatabasePayload> for Outcome {
    fn from(payload: DatabasePayload) -> Self {
        Self::new(payload.plan, payload.change)
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct AddDatabaseInput {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub url: Option<String>,
    pub table: Option<LaborTableInput>,
    pub rights: Option<DatabaseRights>,
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumnInput>,
    pub not_work: Vec<String>,
}

#[derive(QueryVariables)]
struct AddDatabaseVariables {
    input: AddDatabaseInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "AddDatabaseVariables")]
struct AddDatabase {
    #[arguments(input: $input, options: $options)]
    add_database: Option<DatabasePayload>,
}

pub fn add_database(input: AddDatabaseInput) -> Action {
    Action::new(move |options| {
        let variables = AddDatabaseVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: AddDatabase| data.add_database)
    })
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateDatabaseInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub purpose: Option<DatabasePurpose>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub work_columns: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub table: Option<LaborTableInput>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub rights: Option<DatabaseRights>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub copied_columns: Option<Vec<CopiedColumnInput>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub not_work: Option<Vec<String>>,
}

#[derive(QueryVariables)]
struct UpdateDatabaseVariables {
    key: String,
    input: UpdateDatabaseInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateDatabaseVariables")]
struct UpdateDatabase {
    #[arguments(key: $key, input: $input, options: $options)]
    update_database: Option<DatabasePayload>,
}

pub fn update_database(key: String, input: UpdateDatabaseInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateDatabaseVariables {
            key: key.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateDatabase| data.update_database)
    })
}

#[derive(QueryVariables)]
struct RelinkDatabaseVariables {
    key: String,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RelinkDatabaseVariables")]
struct RelinkDatabase {
    #[arguments(key: $key, options: $options)]
    relink_database: Option<DatabasePayload>,
}

pub fn relink_database(key: String) -> Action {
    Action::new(move |options| {
        let variables = RelinkDatabaseVariables {
            key: key.clone(),
            options,
        };
        mutate(variables, |data: RelinkDatabase| data.relink_database)
    })
}

#[derive(QueryVariables)]
struct AdoptUsersVariables {
    database: String,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "AdoptUsersVariables")]
struct AdoptUsers {
    #[arguments(database: $database, options: $options)]
    adopt_users: Option<Import>,
}

pub fn adopt_users(database: String, options: ChangeOptions) -> Pending<Import> {
    let variables = AdoptUsersVariables { database, options };
    mutate(variables, |data: AdoptUsers| data.adopt_users)
}
