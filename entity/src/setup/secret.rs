//! Client secrets, database URLs and the mail settings.

use sea_orm::entity::prelude::*;

/// A secret, encrypted.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "secret")]
pub struct Model {
    /// What it is for. It is authenticated along with the value.
    #[sea_orm(primary_key, auto_increment = false)]
    pub name: String,
    /// The nonce, then the ciphertext.
    pub sealed: Vec<u8>,
}

impl ActiveModelBehavior for ActiveModel {}
