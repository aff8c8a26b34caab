//! What a User shows besides their password.

use sea_orm::entity::prelude::*;

use super::recovery_code;
use crate::user;

/// An authenticator app's secret. It outlasts a new password.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "second_factor")]
pub struct Model {
    /// Whose it is.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// The secret, encrypted.
    pub sealed: Vec<u8>,
    /// The time step of the last code that was used. Only a later one is good.
    pub last_step: i64,
    /// The sign-in that used it, which may send it again with a second tap.
    pub used_in: String,

    /// Whose it is.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<user::Entity>,
    /// For when the app is lost.
    #[sea_orm(has_many)]
    pub recovery_codes: HasMany<recovery_code::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
