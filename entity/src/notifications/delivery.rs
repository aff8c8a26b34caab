//! The outbox.

use sea_orm::entity::prelude::*;

use super::recipient;

/// One message to one address. It is deleted once it is delivered.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "delivery")]
pub struct Model {
    /// Its number.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// NULL for a mail to a User.
    pub recipient_id: Option<i64>,
    /// An email address, or a webhook's URL.
    pub address: String,
    /// The same at each try, so that a receiver can tell a repeat.
    pub uid: String,
    /// JSON.
    pub event: String,
    /// When the event happened.
    pub created_at: DateTimeUtc,
    /// How often it has been tried.
    pub attempts: i64,
    /// The next try. NULL once it has been given up.
    pub due_at: Option<DateTimeUtc>,
    /// Why the last try failed.
    pub last_error: Option<String>,
    /// When it is swept away.
    pub expires_at: DateTimeUtc,

    /// Whom it is for.
    #[sea_orm(belongs_to, from = "recipient_id", to = "id", on_delete = "Cascade")]
    pub recipient: BelongsTo<Option<recipient::Entity>>,
}

impl ActiveModelBehavior for ActiveModel {}
