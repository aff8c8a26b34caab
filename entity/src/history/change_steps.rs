//! A plan's steps.

use sea_orm::entity::prelude::*;

use super::change;

/// A chunk of steps, so that a page of a large import reads little.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "change_steps")]
pub struct Model {
    /// Which change.
    #[sea_orm(primary_key, auto_increment = false)]
    pub change_id: i64,
    /// From 0.
    #[sea_orm(primary_key, auto_increment = false)]
    pub chunk: i64,
    /// JSON, in the version of the change's plan.
    pub steps: String,

    /// Which change.
    #[sea_orm(belongs_to, from = "change_id", to = "id")]
    pub change: BelongsTo<change::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
