//! What could not be taken back.

use sea_orm::entity::prelude::*;

use super::change;

/// A row that still has something of a change that was not made.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "leftover")]
pub struct Model {
    /// The Labor, as `labor:prod:4`.
    #[sea_orm(primary_key, auto_increment = false)]
    pub party: String,
    /// Which change.
    pub change_id: i64,
    /// JSON: the row as it was left.
    pub record: String,

    /// Which change.
    #[sea_orm(belongs_to, from = "change_id", to = "id")]
    pub change: BelongsTo<change::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
