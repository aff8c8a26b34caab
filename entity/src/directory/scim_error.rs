//! A SCIM request that was refused.

use sea_orm::entity::prelude::*;

use crate::setup::provider;

/// Each provider keeps its latest few.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "scim_error")]
pub struct Model {
    /// In the order in which they came.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// The provider's key.
    pub provider_key: String,
    /// When it came.
    pub at: DateTimeUtc,
    /// Its method and its path.
    pub request: String,
    /// The HTTP status of the answer.
    pub status: i64,
    /// Why it was refused.
    pub detail: String,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "provider_key", to = "key", on_delete = "Cascade")]
    pub provider: BelongsTo<provider::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
