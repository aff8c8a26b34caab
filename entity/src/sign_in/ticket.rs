//! A one-time address that sets a password.

use sea_orm::entity::prelude::*;

use crate::user;

/// A ticket. It is deleted when it is used.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "ticket")]
pub struct Model {
    /// Of the token in the address, which is not kept.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// What it allows.
    pub purpose: Purpose,
    /// NULL for the first administrator, who does not exist yet.
    pub member_id: Option<i64>,
    /// When it stops working.
    pub expires_at: DateTimeUtc,

    /// Whose password it sets.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<Option<user::Entity>>,
}

impl ActiveModelBehavior for ActiveModel {}

/// What a ticket allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum)]
#[sea_orm(
    rs_type = "String",
    db_type = "Text",
    rename_all = "SCREAMING_SNAKE_CASE"
)]
pub enum Purpose {
    /// Creates the first administrator.
    SetUp,
    /// Sets a User's password.
    Invitation,
    /// The same, and ends their second factor. Only a command on the server makes one.
    Rescue,
}
