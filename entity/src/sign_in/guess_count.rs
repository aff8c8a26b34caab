//! Against guessing.

use sea_orm::entity::prelude::*;

/// How often a password was tried lately, for one account or from one address.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "guess_count")]
pub struct Model {
    /// Of the account or the address.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// Those that were wrong, or are still being judged.
    pub guesses: i64,
    /// When the count starts again.
    pub expires_at: DateTimeUtc,
}

impl ActiveModelBehavior for ActiveModel {}
