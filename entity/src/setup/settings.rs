//! The match switches, the limits of sessions and the support contact.

use sea_orm::entity::prelude::*;

/// There is one row, once a setting differs from its default.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "settings")]
pub struct Model {
    /// Always 1.
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i64,
    /// JSON, with its version.
    pub definition: String,
}

impl ActiveModelBehavior for ActiveModel {}
