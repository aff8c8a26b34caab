//! Links, each of which ties a User to a Labor in one database.

use cynic::{Enum, QueryFragment, QueryVariables};

use super::{edit_users::UserPayload, labors::Labor};
use crate::api::{
    Id,
    databases::Database,
    history::{Action, ChangeOptions, ChangePayload},
    mutate, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainer")]
pub struct Link {
    pub database: Database,
    #[cynic(rename = "resource")]
    pub target: LinkTarget,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainerResource")]
pub struct LinkTarget {
    pub state: LinkState,
    pub by_hand: bool,
    pub remembered_labor_id: Option<String>,
    pub labor: Option<Labor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum LinkState {
    Linked,
    AwaitingApproval,
    Broken,
    DatabaseUnavailable,
    Suspended,
}

#[derive(QueryVariables)]
struct LinkUserVariables {
    user: Id,
    labor: Id,
    take_over: bool,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "LinkUserVariables")]
struct LinkUser {
    #[arguments(user: $user, labor: $labor, takeOver: $take_over, options: $options)]
    link_user: Option<UserPayload>,
}

pub fn link_user(user: Id, labor: Id, take_over: bool) -> Action {
    Action::new(move |options| {
        let variables = LinkUserVariables {
            user: user.clone(),
            labor: labor.clone(),
            take_over,
            options,
        };
        mutate(variables, |data: LinkUser| data.link_user)
    })
}

#[derive(QueryVariables)]
struct UnlinkUserVariables {
    user: Id,
    database: String,
    disable_if_last: bool,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UnlinkUserVariables")]
struct UnlinkUser {
    #[arguments(
        user: $user,
        database: $database,
        disableIfLast: $disable_if_last,
        options: $options
    )]
    unlink_user: Option<UserPayload>,
}

pub fn unlink_user(user: Id, database: String, disable_if_last: bool) -> Action {
    Action::new(move |options| {
        let variables = UnlinkUserVariables {
            user: user.clone(),
            database: database.clone(),
            disable_if_last,
            options,
        };
        mutate(variables, |data: UnlinkUser| data.unlink_user)
    })
}

#[derive(QueryVariables)]
struct FollowAccessRulesVariables {
    user: Id,
    database: String,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "FollowAccessRulesVariables")]
struct FollowAccessRules {
    #[arguments(user: $user, database: $database, options: $options)]
    follow_access_rules: Option<UserPayload>,
}

pub fn follow_access_rules(user: Id, database: String) -> Action {
    Action::new(move |options| {
        let variables = FollowAccessRulesVariables {
            user: user.clone(),
            database: database.clone(),
            options,
        };
        mutate(variables, |data: FollowAccessRules| {
            data.follow_access_rules
        })
    })
}

#[derive(QueryVariables)]
struct SwapLaborsVariables {
    a: Id,
    b: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SwapLaborsVariables")]
struct SwapLabors {
    #[arguments(a: $a, b: $b, options: $options)]
    swap_labors: Option<ChangePayload>,
}

pub fn swap_labors(a: Id, b: Id) -> Action {
    Action::new(move |options| {
        let variables = SwapLaborsVariables {
            a: a.clone(),
            b: b.clone(),
            options,
        };
        mutate(variables, |data: SwapLabors| data.swap_labors)
    })
}
