//! One change to all the Users or labors that a filter finds.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::{labors::LaborFilter, users::UserFilter};
use crate::api::{
    DateTime, OrNull, Pending, files::Import, history::ChangeOptions, mutate, schema,
};

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateLaborsInput {
    pub active: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub craft: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub repair_center: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateUsersInput {
    pub active: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub ends_at: Option<OrNull<DateTime>>,
}

#[derive(QueryVariables)]
struct UpdateLaborsVariables {
    database: String,
    filter: LaborFilter,
    input: UpdateLaborsInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateLaborsVariables")]
struct UpdateLabors {
    #[arguments(database: $database, filter: $filter, input: $input, options: $options)]
    update_labors: Option<Import>,
}

pub fn update_labors(
    database: String,
    filter: LaborFilter,
    input: UpdateLaborsInput,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = UpdateLaborsVariables {
        database,
        filter,
        input,
        options,
    };
    mutate(variables, |data: UpdateLabors| data.update_labors)
}

#[derive(QueryVariables)]
struct UpdateUsersVariables {
    filter: UserFilter,
    input: UpdateUsersInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateUsersVariables")]
struct UpdateUsers {
    #[arguments(filter: $filter, input: $input, options: $options)]
    update_users: Option<Import>,
}

pub fn update_users(
    filter: UserFilter,
    input: UpdateUsersInput,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = UpdateUsersVariables {
        filter,
        input,
        options,
    };
    mutate(variables, |data: UpdateUsers| data.update_users)
}

#[derive(QueryVariables)]
struct OffboardUsersVariables {
    filter: UserFilter,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "OffboardUsersVariables")]
struct OffboardUsers {
    #[arguments(filter: $filter, options: $options)]
    offboard_users: Option<Import>,
}

pub fn offboard_users(filter: UserFilter, options: ChangeOptions) -> Pending<Import> {
    let variables = OffboardUsersVariables { filter, options };
    mutate(variables, |data: OffboardUsers| data.offboard_users)
}

#[derive(QueryVariables)]
struct TakeDatabaseVariables {
    database: String,
    filter: UserFilter,
    disable_if_last: bool,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "TakeDatabaseVariables")]
struct TakeDatabase {
    #[arguments(database: $database, filter: $filter, disableIfLast: $disable_if_last, options: $options)]
    take_database: Option<Import>,
}

pub fn take_database(
    database: String,
    filter: UserFilter,
    disable_if_last: bool,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = TakeDatabaseVariables {
        database,
        filter,
        disable_if_last,
        options,
    };
    mutate(variables, |data: TakeDatabase| data.take_database)
}

#[derive(QueryVariables)]
struct GrantDatabaseVariables {
    database: String,
    filter: UserFilter,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "GrantDatabaseVariables")]
struct GrantDatabase {
    #[arguments(database: $database, filter: $filter, options: $options)]
    grant_database: Option<Import>,
}

pub fn grant_database(
    database: String,
    filter: UserFilter,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = GrantDatabaseVariables {
        database,
        filter,
        options,
    };
    mutate(variables, |data: GrantDatabase| data.grant_database)
}
