//! Users, logins and labors.

use super::{Database, DateTime, Id, enums, inputs, schema, selections};

enums! {
    Role { Viewer, Support, Admin }
    LinkState { Linked, AwaitingApproval, Broken, DatabaseUnavailable }
}

selections! {
    Viewer as "Viewer" { pub name: String, pub role: Option<Role>, pub public_url: String }
    PageInfo as "PageInfo" { pub has_next_page: bool, pub end_cursor: Option<String> }

    UserBrief as "User" {
        pub id: Id,
        pub member_id: i32,
        pub name: String,
        pub email: Option<String>,
        pub active: bool,
        pub last_sign_in_at: Option<DateTime>,
    }
    User as "User" {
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
    UserPage as "UserConnection" { pub nodes: Vec<User>, pub page_info: PageInfo, pub total_count: i32 }
    UserCount as "UserConnection" { pub total_count: i32 }

    ProviderLabel as "Provider" { pub key: String, pub name: String, pub enabled: bool }
    Login as "ExternalLogin" { pub provider: ProviderLabel, pub subject: String, pub last_sign_in_at: Option<DateTime> }
    Container as "UserContainer" { pub database: Database, pub resource: Link }
    Link as "UserContainerResource" { pub state: LinkState, pub remembered_labor_id: Option<String>, pub labor: Option<Labor> }

    Labor as "Labor" {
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
        pub work: Option<Vec<WorkCount>>,
    }
    WorkCount as "WorkCount" { pub table: String, pub rows: i32 }
    LaborPage as "LaborConnection" { pub nodes: Vec<Labor>, pub page_info: PageInfo, pub total_count: i32 }
    Invitation as "Invitation" { pub url: String, pub expires_at: DateTime }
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
    pub fn work_count(&self) -> i32 {
        self.work.iter().flatten().map(|work| work.rows).sum()
    }
}

inputs! {
    LoginKey { pub provider: String, pub subject: String }
    UserKey { pub member_id: Option<i32> }
    CreateUserInput { pub name: String, pub email: Option<String>, pub labors: Option<Vec<Id>>, pub role: Option<Role> }
    CreateLaborInput {
        pub database: String,
        pub labor_id: Option<String>,
        pub name: String,
        pub email: Option<String>,
        pub phone: Option<String>,
        pub job_title: Option<String>,
        pub craft: Option<String>,
        pub repair_center: Option<String>,
    }
}

/// In an update, a field that is `None` is left out, and so kept. A blank clears it.
macro_rules! sparse {
    ($($name:ident { $(pub $field:ident: Option<$kind:ty>),* $(,)? })*) => {$(
        #[derive(Clone, Debug, Default, PartialEq, cynic::InputObject)]
        pub struct $name {
            $(#[cynic(skip_serializing_if = "Option::is_none")] pub $field: Option<$kind>),*
        }
    )*};
}
pub(super) use sparse;

sparse! {
    UserFilter {
        pub search: Option<String>,
        pub email: Option<String>,
        pub provider: Option<String>,
        pub active: Option<bool>,
        pub staff: Option<bool>,
        pub database: Option<String>,
        pub signed_in_at: Option<String>,
        pub not_signed_in_at: Option<String>,
    }
    LaborFilter {
        pub search: Option<String>,
        pub labor_pks: Option<Vec<i32>>,
        pub linked: Option<bool>,
        pub active: Option<bool>,
        pub shared_email: Option<bool>,
    }
    UpdateUserInput { pub name: Option<String>, pub email: Option<String>, pub active: Option<bool> }
    UpdateLaborInput {
        pub labor_id: Option<String>,
        pub name: Option<String>,
        pub email: Option<String>,
        pub phone: Option<String>,
        pub job_title: Option<String>,
        pub craft: Option<String>,
        pub repair_center: Option<String>,
        pub active: Option<bool>,
    }
}

/// Apart from the other fields, since a role has no blank: it is taken away by a real null.
#[derive(Clone, Debug, PartialEq, cynic::InputObject)]
#[cynic(graphql_type = "UpdateUserInput")]
pub struct RoleInput {
    pub role: Option<Role>,
}
