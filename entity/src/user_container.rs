//! The first half of a link: that a User has a database.

use sea_orm::entity::prelude::*;

use crate::{setup::entity_database, user, user_container_resource};

/// A User in one entity database. Its resource says which Labor they are there.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "user_container")]
pub struct Model {
    /// Whose it is.
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    /// Which database.
    #[sea_orm(primary_key, auto_increment = false)]
    pub database_key: String,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "member_id", to = "member_id")]
    pub user: BelongsTo<user::Entity>,
    /// Which database.
    #[sea_orm(belongs_to, from = "database_key", to = "key")]
    pub database: BelongsTo<entity_database::Entity>,
    /// Who they are there.
    #[sea_orm(has_one)]
    pub resource: HasOne<user_container_resource::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
