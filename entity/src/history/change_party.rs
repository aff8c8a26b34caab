//! Whose history a change is in.

use sea_orm::entity::prelude::*;

use super::change;

/// A User or a Labor that a change involved.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "change_party")]
pub struct Model {
    /// As `user:17` or `labor:prod:4`.
    #[sea_orm(primary_key, auto_increment = false)]
    pub party: String,
    /// Which change.
    #[sea_orm(primary_key, auto_increment = false)]
    pub change_id: i64,
    /// JSON, for a Labor: who was in its row.
    pub sightings: Option<String>,

    /// Which change.
    #[sea_orm(belongs_to, from = "change_id", to = "id")]
    pub change: BelongsTo<change::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
