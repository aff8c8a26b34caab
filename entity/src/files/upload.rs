//! A file on its way in.

use sea_orm::entity::prelude::*;

/// An upload. It is in the database so that a preview and the real run can reach different
/// instances.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "upload")]
pub struct Model {
    /// Random.
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    /// The file's name.
    pub name: String,
    /// As it came.
    pub content: Vec<u8>,
    /// When it is swept away.
    pub expires_at: DateTimeUtc,
}

impl ActiveModelBehavior for ActiveModel {}
