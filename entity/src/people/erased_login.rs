//! All that stays of an erased person's login.

use sea_orm::entity::prelude::*;

/// It refuses a first sign-in with that login, and outlasts its provider.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "erased_login")]
pub struct Model {
    /// Of the provider's key and the subject, under a key that is stored encrypted.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// Whose it was.
    pub member_id: i64,
}

impl ActiveModelBehavior for ActiveModel {}
