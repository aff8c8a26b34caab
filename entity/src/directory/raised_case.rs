//! A case that a directory has caused.

use sea_orm::entity::prelude::*;

use crate::setup::provider;

/// It stays as long as the directory says the same, so that a case which support has dismissed is
/// not opened again.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "raised_case")]
pub struct Model {
    /// The provider's key.
    #[sea_orm(primary_key, auto_increment = false)]
    pub provider_key: String,
    /// Of the subject, as in a login.
    #[sea_orm(primary_key, auto_increment = false)]
    pub subject_digest: String,
    /// Of the case's code, and the database that it is about.
    #[sea_orm(primary_key, auto_increment = false)]
    pub cause_digest: String,
    /// Which case.
    pub case_id: i64,

    /// Whose it is.
    #[sea_orm(belongs_to, from = "provider_key", to = "key", on_delete = "Cascade")]
    pub provider: BelongsTo<provider::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
