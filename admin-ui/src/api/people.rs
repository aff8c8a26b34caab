//! Users, logins and labors.

use cynic::{Enum, InputObject, QueryFragment};

use super::{Database, DateTime, Id, schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum Role {
    Viewer,
    Support,
    Admin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum LinkState {
    Linked,
    AwaitingApproval,
    Broken,
    DatabaseUnavailable,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Viewer {
    pub name: String,
    pub role: Option<Role>,
    pub public_url: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct PageInfo {
    pub has_next_page: bool,
    pub end_cursor: Option<String>,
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
    pub last_sign_in_at: Option<DateTime>,
    pub external_logins: Option<Vec<Login>>,
    pub containers: Vec<Container>,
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

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Provider")]
pub struct ProviderLabel {
    pub key: String,
    pub name: String,
    pub enabled: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ExternalLogin")]
pub struct Login {
    pub provider: ProviderLabel,
    pub subject: String,
    pub last_sign_in_at: Option<DateTime>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainer")]
pub struct Container {
    pub database: Database,
    pub resource: Link,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainerResource")]
pub struct Link {
    pub state: LinkState,
    pub remembered_labor_id: Option<String>,
    pub labor: Option<Labor>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Labor {
    pub id: Id,
    pub database: Database,
    pub labor_pk: i32,
    pub labor_id: String,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
    pub active: bool,
    pub user: Option<UserBrief>,
    pub work_tables: Option<Vec<WorkTable>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct WorkTable {
    pub table: String,
    /// None if LaborLink may not read it.
    pub rows: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "LaborConnection")]
pub struct LaborPage {
    pub nodes: Vec<Labor>,
    pub page_info: PageInfo,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Invitation {
    pub url: String,
    pub expires_at: DateTime,
    pub mailed: bool,
}

impl User {
    pub fn logins(&self) -> &[Login] {
        self.external_logins.as_deref().unwrap_or_default()
    }

    pub fn labors(&self) -> impl Iterator<Item = &Labor> {
        self.containers.iter().filter_map(|container| container.resource.labor.as_ref())
    }
}

impl Labor {
    pub fn work(&self) -> &[WorkTable] {
        self.work_tables.as_deref().unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct LoginKey {
    pub provider: String,
    pub subject: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct UserKey {
    pub member_id: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateUserInput {
    pub name: String,
    pub email: Option<String>,
    pub labors: Option<Vec<Id>>,
    pub role: Option<Role>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateLaborInput {
    pub database: String,
    pub labor_id: Option<String>,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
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
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LaborFilter {
    pub search: Option<String>,
    pub labor_pks: Option<Vec<i32>>,
    pub linked: Option<bool>,
    pub active: Option<bool>,
    pub shared_email: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateUserInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub active: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateLaborInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub labor_id: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub phone: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub job_title: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub craft: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub repair_center: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub active: Option<bool>,
}

/// Apart from the other fields, since a role has no blank: it is taken away by a real null.
#[derive(Clone, Debug, PartialEq, InputObject)]
#[cynic(graphql_type = "UpdateUserInput")]
pub struct RoleInput {
    pub role: Option<Role>,
}
