//! What opens a database for sign-up.

use sea_orm::entity::prelude::*;

use crate::setup::entity_database;

/// A database's sign-up key.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "sign_up_key")]
pub struct Model {
    /// Which database.
    #[sea_orm(primary_key, auto_increment = false)]
    pub database_key: String,
    /// Of the key, which is not kept.
    #[sea_orm(unique)]
    pub digest: String,

    /// Which database.
    #[sea_orm(belongs_to, from = "database_key", to = "key", on_delete = "Cascade")]
    pub database: BelongsTo<entity_database::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
