//! A User's logins at providers.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::edit_users::UserPayload;
use crate::api::{
    DateTime, Id,
    history::{Action, ChangeOptions},
    mutate,
    providers::ProviderLabel,
    schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ExternalLogin")]
pub struct Login {
    pub provider: ProviderLabel,
    pub subject: String,
    pub last_sign_in_at: Option<DateTime>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct LoginKey {
    pub provider: String,
    pub subject: String,
}

#[derive(QueryVariables)]
struct AddExternalLoginVariables {
    user: Id,
    login: LoginKey,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "AddExternalLoginVariables")]
struct AddExternalLogin {
    #[arguments(user: $user, login: $login, options: $options)]
    add_external_login: Option<UserPayload>,
}

pub fn add_external_login(user: Id, login: LoginKey) -> Action {
    Action::new(move |options| {
        let variables = AddExternalLoginVariables {
            user: user.clone(),
            login: login.clone(),
            options,
        };
        mutate(variables, |data: AddExternalLogin| data.add_external_login)
    })
}

#[derive(QueryVariables)]
struct MoveExternalLoginVariables {
    login: LoginKey,
    to_user: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "MoveExternalLoginVariables")]
struct MoveExternalLogin {
    #[arguments(login: $login, toUser: $to_user, options: $options)]
    move_external_login: Option<UserPayload>,
}

pub fn move_external_login(login: LoginKey, to_user: Id) -> Action {
    Action::new(move |options| {
        let variables = MoveExternalLoginVariables {
            login: login.clone(),
            to_user: to_user.clone(),
            options,
        };
        mutate(variables, |data: MoveExternalLogin| {
            data.move_external_login
        })
    })
}

#[derive(QueryVariables)]
struct RemoveExternalLoginVariables {
    login: LoginKey,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RemoveExternalLoginVariables")]
struct RemoveExternalLogin {
    #[arguments(login: $login, options: $options)]
    remove_external_login: Option<UserPayload>,
}

pub fn remove_external_login(login: LoginKey) -> Action {
    Action::new(move |options| {
        let variables = RemoveExternalLoginVariables {
            login: login.clone(),
            options,
        };
        mutate(variables, |data: RemoveExternalLogin| {
            data.remove_external_login
        })
    })
}
