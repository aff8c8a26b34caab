//! An entity database.

use sea_orm::entity::prelude::*;

use crate::{sign_in::sign_up_key, user_container};

/// A database, with its rights and table map. Its URL is a [secret](super::secret).
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "entity_database")]
pub struct Model {
    /// What programs call it, such as `prod`.
    #[sea_orm(primary_key, auto_increment = false)]
    pub key: String,
    /// JSON, with its version.
    pub definition: String,

    /// It cannot be removed while it has any.
    #[sea_orm(has_many)]
    pub containers: HasMany<user_container::Entity>,
    /// If it is open for sign-up.
    #[sea_orm(has_one)]
    pub sign_up_key: HasOne<sign_up_key::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
