//! Users, and reading them.

use cynic::{Enum, InputObject, QueryFragment, QueryVariables};

use super::{labors::Labor, links::Link, logins::Login};
use crate::api::{
    DateTime, Id, PageInfo, Pending, Slice, databases::Database, providers::ProviderLabel, query,
    schema,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum Role {
    Viewer,
    Support,
    Admin,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "User")]
pub struct UserBrief {
    pub id: Id,
    pub member_id: i32,
    pub name: String,
    pub email: Option<String>,
    pub active: bool,
    pub last_sign_in_at: Option<DateTime>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct User {
    pub id: Id,
    pub member_id: i32,
    pub user_guid: String,
    pub name: String,
    pub email: Option<String>,
    pub active: bool,
    pub role: Option<Role>,
    pub has_password: Option<bool>,
    pub has_second_factor: Option<bool>,
    pub erased: bool,
    pub ends_at: Option<DateTime>,
    pub disabled_by: Option<ProviderLabel>,
    pub withheld_databases: Option<Vec<Database>>,
    pub last_sign_in_at: Option<DateTime>,
    pub external_logins: Option<Vec<Login>>,
    #[cynic(rename = "containers")]
    pub links: Vec<Link>,
}

impl User {
    pub fn logins(&self) -> &[Login] {
        self.external_logins.as_deref().unwrap_or_default()
    }

    pub fn labors(&self) -> impl Iterator<Item = &Labor> {
        self.links
            .iter()
            .filter_map(|link| link.target.labor.as_ref())
    }
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserConnection")]
pub struct UserPage {
    pub nodes: Vec<User>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserConnection")]
pub struct UserCount {
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct UserKey {
    pub member_id: Option<i32>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UserFilter {
    pub search: Option<String>,
    pub email: Option<String>,
    pub provider: Option<String>,
    pub active: Option<bool>,
    pub staff: Option<bool>,
    pub awaiting_approval: Option<bool>,
    pub database: Option<String>,
    pub signed_in_at: Option<String>,
    pub not_signed_in_at: Option<String>,
    pub not_signed_in_for_days: Option<i32>,
    pub has_signed_in: Option<bool>,
    pub signed_in_since: Option<DateTime>,
    pub has_end_date: Option<bool>,
    pub ends_after: Option<DateTime>,
    pub ends_by: Option<DateTime>,
    pub member_ids: Option<Vec<i32>>,
    pub except_member_ids: Option<Vec<i32>>,
}

impl UserFilter {
    /// Those who signed up, and are not approved yet.
    pub fn awaiting_approval() -> Self {
        Self {
            awaiting_approval: Some(true),
            ..Self::default()
        }
    }
}

#[derive(QueryVariables)]
struct UserVariables {
    by: UserKey,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "UserVariables")]
struct UserQuery {
    #[arguments(by: $by)]
    user: Option<User>,
}

pub fn user(by: UserKey) -> Pending<User> {
    query(UserVariables { by }, |data: UserQuery| data.user)
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum UserOrderField {
    MemberId,
    Name,
    Email,
    LastSignIn,
    EndDate,
}

#[derive(Clone, Copy, Debug, PartialEq, InputObject)]
pub struct UserOrder {
    pub field: UserOrderField,
    pub descending: bool,
}

#[derive(QueryVariables)]
struct UsersVariables {
    filter: UserFilter,
    order_by: Option<UserOrder>,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "UsersVariables")]
struct UsersQuery {
    #[arguments(filter: $filter, orderBy: $order_by, first: $first, skip: $skip)]
    users: Option<UserPage>,
}

pub fn users(
    filter: UserFilter,
    order_by: Option<UserOrder>,
    Slice { first, skip }: Slice,
) -> Pending<UserPage> {
    let variables = UsersVariables {
        filter,
        order_by,
        first,
        skip,
    };
    query(variables, |data: UsersQuery| data.users)
}

#[derive(QueryVariables)]
struct UserCountVariables {
    filter: UserFilter,
    first: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "UserCountVariables")]
struct UserCountQuery {
    #[arguments(filter: $filter, first: $first)]
    users: Option<UserCount>,
}

pub fn user_count(filter: UserFilter, first: i32) -> Pending<UserCount> {
    let variables = UserCountVariables { filter, first };
    query(variables, |data: UserCountQuery| data.users)
}
