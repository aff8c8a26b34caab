//! Password links, and taking a password or a second factor away.

use cynic::{QueryFragment, QueryVariables};

use crate::api::{
    DateTime, Id, Pending,
    history::{Action, ChangeOptions},
    mutate,
    people::UserPayload,
    schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Invitation {
    pub url: String,
    pub expires_at: DateTime,
    pub mailed: bool,
}

#[derive(QueryVariables)]
struct InviteUserVariables {
    user: Id,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "InviteUserVariables")]
struct InviteUser {
    #[arguments(user: $user)]
    invite_user: Option<Invitation>,
}

pub fn invite_user(user: Id) -> Pending<Invitation> {
    mutate(InviteUserVariables { user }, |data: InviteUser| {
        data.invite_user
    })
}

#[derive(QueryVariables)]
struct RemovalVariables {
    user: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RemovalVariables")]
struct RemovePassword {
    #[arguments(user: $user, options: $options)]
    remove_password: Option<UserPayload>,
}

pub fn remove_password(user: Id) -> Action {
    Action::new(move |options| {
        let variables = RemovalVariables {
            user: user.clone(),
            options,
        };
        mutate(variables, |data: RemovePassword| data.remove_password)
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RemovalVariables")]
struct RemoveSecondFactor {
    #[arguments(user: $user, options: $options)]
    remove_second_factor: Option<UserPayload>,
}

pub fn remove_second_factor(user: Id) -> Action {
    Action::new(move |options| {
        let user = user.clone();
        mutate(
            RemovalVariables { user, options },
            |data: RemoveSecondFactor| data.remove_second_factor,
        )
    })
}
