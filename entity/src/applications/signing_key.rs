//! What signs applications' tokens.

use sea_orm::entity::prelude::*;

/// A signing key.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "signing_key")]
pub struct Model {
    /// Its `kid`.
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    /// The private half, encrypted.
    pub sealed: Vec<u8>,
    /// JSON: the public half.
    pub jwk: String,
    /// NULL for the key in use. An older one stays published until its tokens have expired.
    pub expires_at: Option<DateTimeUtc>,
}

impl ActiveModelBehavior for ActiveModel {}
