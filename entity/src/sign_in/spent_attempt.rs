//! Against a callback that is played again.

use sea_orm::entity::prelude::*;

/// A sign-in that has come back from its provider, and may not do so again.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "spent_attempt")]
pub struct Model {
    /// Of its nonce.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// When it is swept away.
    pub expires_at: DateTimeUtc,
}

impl ActiveModelBehavior for ActiveModel {}
