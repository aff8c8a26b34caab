//! What stands in for an authenticator app, once.

use sea_orm::entity::prelude::*;

use super::second_factor;

/// A recovery code.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "recovery_code")]
pub struct Model {
    /// Whose it is.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Of the code, which is not kept.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// The sign-in that used it. NULL while it is good.
    pub used_in: Option<String>,

    /// What it stands in for.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub second_factor: BelongsTo<second_factor::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
