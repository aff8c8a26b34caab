//! A login: a User's identity at one provider.

use sea_orm::entity::prelude::*;

use crate::{setup::provider, user};

/// A provider and a subject, which belong to exactly one User.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "external_login")]
pub struct Model {
    /// The provider's key.
    #[sea_orm(primary_key, auto_increment = false, column_name = "provider")]
    pub provider_key: String,
    /// Of `subject_key`, which can be longer than PostgreSQL will index.
    #[sea_orm(primary_key, auto_increment = false)]
    pub subject_digest: String,
    /// The subject in the form in which this provider's subjects are compared.
    pub subject_key: String,
    /// As the provider wrote it.
    pub subject: String,
    /// Whose it is.
    pub member_id: i64,
    /// With this login.
    pub last_sign_in_at: Option<DateTimeUtc>,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "member_id", to = "member_id")]
    pub user: BelongsTo<user::Entity>,
    /// Who vouches for it.
    #[sea_orm(belongs_to, from = "provider_key", to = "key")]
    pub provider: BelongsTo<provider::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
