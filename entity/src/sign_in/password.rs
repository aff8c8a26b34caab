//! A User's password.

use sea_orm::entity::prelude::*;

use crate::user;

/// A password, which is found by email.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "password")]
pub struct Model {
    /// Whose it is.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Of the Users who share an email, at most one has a password.
    #[sea_orm(unique)]
    pub email_key: String,
    /// Argon2, as a PHC string.
    pub hash: String,
    /// Until then it works even where staff must use single sign-on. A rescue link sets it.
    pub rescue_until: Option<DateTimeUtc>,

    /// Whose it is.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<user::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
