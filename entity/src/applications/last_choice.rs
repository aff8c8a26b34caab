//! What the database chooser offers first.

use sea_orm::entity::prelude::*;

use crate::user;

/// The database that a User last chose for an application.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "last_choice")]
pub struct Model {
    /// Who chose.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// For which application.
    #[sea_orm(primary_key, auto_increment = false)]
    pub client_id: String,
    /// What they chose.
    pub database_key: String,

    /// Who chose.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<user::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
