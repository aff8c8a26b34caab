//! A User: the account that a person signs in with.

use sea_orm::entity::prelude::*;

use crate::{
    external_login,
    sign_in::{password, session},
    user_container, user_container_resource,
};

/// A User. The table is `user_account`, since PostgreSQL reserves `user`.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "user_account")]
pub struct Model {
    /// The User's number. It is never given out twice.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Lower case, with hyphens. It never changes.
    #[sea_orm(unique)]
    pub user_guid: String,
    /// Follows the name that their provider sends.
    pub name: String,
    /// As it was written. Users may share one.
    pub email: Option<String>,
    /// The email in the form in which it is compared.
    pub email_key: Option<String>,
    /// A disabled User cannot sign in.
    pub active: bool,
    /// NULL for everyone but staff.
    pub role: Option<Role>,
    /// The key of the provider at which they sign in now, if their labors moved to another User.
    pub moved_to: Option<String>,
    /// From this moment on they have no access.
    pub ends_at: Option<DateTimeUtc>,
    /// JSON: which directory has disabled them, and which labors. NULL if none has.
    pub departure: Option<String>,
    /// Their name, email and logins are gone for good.
    pub erased: bool,
    /// By any login, or by password.
    pub last_sign_in_at: Option<DateTimeUtc>,

    /// Their identities at providers.
    #[sea_orm(has_many)]
    pub logins: HasMany<external_login::Entity>,
    /// One for each database that they have.
    #[sea_orm(has_many)]
    pub containers: HasMany<user_container::Entity>,
    /// Which Labor they are in each.
    #[sea_orm(has_many)]
    pub resources: HasMany<user_container_resource::Entity>,
    /// For signing in without a provider.
    #[sea_orm(has_one)]
    pub password: HasOne<password::Entity>,
    /// One for each browser in which they are signed in.
    #[sea_orm(has_many)]
    pub sessions: HasMany<session::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}

/// What a member of staff, or an API token, may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum)]
#[sea_orm(
    rs_type = "String",
    db_type = "Text",
    rename_all = "SCREAMING_SNAKE_CASE"
)]
pub enum Role {
    /// Reads Users, labors, links and databases.
    Viewer,
    /// Also changes anyone who has no role.
    Support,
    /// Everything.
    Admin,
}
