//! A database that a person has taken from a User.

use sea_orm::entity::prelude::*;

use crate::{setup::entity_database, user};

/// No access rule gives it back. It counts only while the User has no link there.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "withheld_database")]
pub struct Model {
    /// From whom.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Which one.
    #[sea_orm(primary_key, auto_increment = false)]
    pub database_key: String,

    /// From whom.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<user::Entity>,
    /// Which one.
    #[sea_orm(belongs_to, from = "database_key", to = "key", on_delete = "Cascade")]
    pub database: BelongsTo<entity_database::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
