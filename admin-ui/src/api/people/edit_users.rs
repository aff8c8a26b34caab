//! Creating and editing a User.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::users::{Role, UserBrief};
use crate::api::{
    DateTime, Id, OrNull,
    history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    mutate, schema,
};

#[derive(QueryFragment)]
pub struct UserPayload {
    plan: Plan,
    change: Option<ChangeBrief>,
    user: Option<UserBrief>,
}

impl From<UserPayload> for Outcome {
    fn from(payload: UserPayload) -> Self {
        Self {
            user: payload.user,
            ..Self::new(payload.plan, payload.change)
        }
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateUserInput {
    pub name: String,
    pub email: Option<String>,
    pub labors: Option<Vec<Id>>,
    pub role: Option<Role>,
}

#[derive(QueryVariables)]
struct CreateUserVariables {
    input: CreateUserInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "CreateUserVariables")]
struct CreateUser {
    #[arguments(input: $input, options: $options)]
    create_user: Option<UserPayload>,
}

pub fn create_user(input: CreateUserInput) -> Action {
    Action::new(move |options| {
        let variables = CreateUserVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: CreateUser| data.create_user)
    })
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateUserInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub active: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub ends_at: Option<OrNull<DateTime>>,
}

#[derive(QueryVariables)]
struct UpdateUserVariables {
    id: Id,
    input: UpdateUserInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateUserVariables")]
struct UpdateUser {
    #[arguments(id: $id, input: $input, options: $options)]
    update_user: Option<UserPayload>,
}

pub fn update_user(id: Id, input: UpdateUserInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateUserVariables {
            id: id.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateUser| data.update_user)
    })
}

/// Apart from the other fields, since a role has no blank: it is taken away by a real null.
#[derive(Clone, Debug, PartialEq, InputObject)]
#[cynic(graphql_type = "UpdateUserInput")]
pub struct RoleInput {
    pub role: Option<Role>,
}

#[derive(QueryVariables)]
struct SetRoleVariables {
    id: Id,
    input: RoleInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SetRoleVariables")]
struct SetRole {
    #[arguments(id: $id, input: $input, options: $options)]
    update_user: Option<UserPayload>,
}

pub fn set_role(id: Id, input: RoleInput) -> Action {
    Action::new(move |options| {
        let variables = SetRoleVariables {
            id: id.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: SetRole| data.update_user)
    })
}

#[derive(QueryVariables)]
struct OffboardUserVariables {
    user: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "OffboardUserVariables")]
struct OffboardUser {
    #[arguments(user: $user, options: $options)]
    offboard_user: Option<UserPayload>,
}

pub fn offboard_user(user: Id) -> Action {
    Action::new(move |options| {
        let user = user.clone();
        mutate(
            OffboardUserVariables { user, options },
            |data: OffboardUser| data.offboard_user,
        )
    })
}
