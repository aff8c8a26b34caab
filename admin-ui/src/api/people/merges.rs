//! Making one User of two that are the same person.

use cynic::{QueryFragment, QueryVariables};

use super::edit_users::UserPayload;
use crate::api::{
    Id,
    history::{Action, ChangeOptions},
    mutate, schema,
};

#[derive(QueryVariables)]
struct MergeUsersVariables {
    keep: Id,
    duplicate: Id,
    keep_labors: Option<Vec<Id>>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "MergeUsersVariables")]
struct MergeUsers {
    #[arguments(keep: $keep, duplicate: $duplicate, keepLabors: $keep_labors, options: $options)]
    merge_users: Option<UserPayload>,
}

pub fn merge_users(keep: Id, duplicate: Id, keep_labors: Option<Vec<Id>>) -> Action {
    Action::new(move |options| {
        let variables = MergeUsersVariables {
            keep: keep.clone(),
            duplicate: duplicate.clone(),
            keep_labors: keep_labors.clone(),
            options,
        };
        mutate(variables, |data: MergeUsers| data.merge_users)
    })
}
