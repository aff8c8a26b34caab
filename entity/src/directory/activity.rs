//! What a provider's directory has last done.

use sea_orm::entity::prelude::*;

use crate::setup::provider;

/// Its last SCIM request, and its last sync.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "directory_activity")]
pub struct Model {
    /// The provider's key.
    #[sea_orm(primary_key, auto_increment = false)]
    pub provider_key: String,
    /// When its last SCIM request came.
    pub requested_at: Option<DateTimeUtc>,
    /// The method and the path of that request.
    pub request: Option<String>,
    /// The HTTP status of the answer.
    pub request_status: Option<i64>,
    /// When its LDAP directory was last read to the end, or failed.
    pub synced_at: Option<DateTimeUtc>,
    /// How that went.
    pub sync_outcome: Option<Outcome>,
    /// The same, in sentences.
    pub sync_message: Option<String>,
    /// An instance is reading it now, and is taken to have died after this.
    pub claimed_until: Option<DateTimeUtc>,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "provider_key", to = "key", on_delete = "Cascade")]
    pub provider: BelongsTo<provider::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}

/// How a sync ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum)]
#[sea_orm(
    rs_type = "String",
    db_type = "Text",
    rename_all = "SCREAMING_SNAKE_CASE"
)]
pub enum Outcome {
    /// Everyone is in step.
    Done,
    /// The brake holds it.
    Held,
    /// Nothing was changed.
    Failed,
}
