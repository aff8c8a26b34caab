//! Taking things away: a person, a provider, a database or an application.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{
    Id, Pending,
    history::{Action, ChangeOptions, ChangePayload},
    mutate, query, schema,
};

#[derive(QueryVariables)]
struct UserVariables {
    user: Id,
    options: ChangeOptions,
}

#[derive(QueryVariables)]
struct KeyVariables {
    key: String,
    options: ChangeOptions,
}

#[derive(QueryVariables)]
struct IdVariables {
    id: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UserVariables")]
struct EraseUser {
    #[arguments(user: $user, options: $options)]
    erase_user: Option<ChangePayload>,
}

pub fn erase_user(user: Id) -> Action {
    Action::new(move |options| {
        let user = user.clone();
        mutate(UserVariables { user, options }, |data: EraseUser| {
            data.erase_user
        })
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "KeyVariables")]
struct RemoveProvider {
    #[arguments(key: $key, options: $options)]
    remove_provider: Option<ChangePayload>,
}

pub fn remove_provider(key: String) -> Action {
    Action::new(move |options| {
        let key = key.clone();
        mutate(KeyVariables { key, options }, |data: RemoveProvider| {
            data.remove_provider
        })
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "KeyVariables")]
struct RemoveDatabase {
    #[arguments(key: $key, options: $options)]
    remove_database: Option<ChangePayload>,
}

pub fn remove_database(key: String) -> Action {
    Action::new(move |options| {
        let key = key.clone();
        mutate(KeyVariables { key, options }, |data: RemoveDatabase| {
            data.remove_database
        })
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "IdVariables")]
struct RemoveApplication {
    #[arguments(id: $id, options: $options)]
    remove_application: Option<ChangePayload>,
}

pub fn remove_application(id: Id) -> Action {
    Action::new(move |options| {
        let id = id.clone();
        mutate(IdVariables { id, options }, |data: RemoveApplication| {
            data.remove_application
        })
    })
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct DatabaseUse {
    pub key: String,
    pub name: String,
    pub unused_default: Option<bool>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DatabaseUsesQuery {
    databases: Option<Vec<DatabaseUse>>,
}

pub fn database_uses() -> Pending<Vec<DatabaseUse>> {
    query((), |data: DatabaseUsesQuery| data.databases)
}
