//! A frontend that sends people here to sign in.

use sea_orm::entity::prelude::*;

use super::grant;

/// An application.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "application")]
pub struct Model {
    /// Its client ID.
    #[sea_orm(primary_key, auto_increment = false)]
    pub key: String,
    /// JSON, with its version.
    pub definition: String,

    /// They end with it.
    #[sea_orm(has_many)]
    pub grants: HasMany<grant::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
