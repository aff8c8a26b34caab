//! An identity provider.

use sea_orm::entity::prelude::*;

use crate::external_login;

/// A provider, with its protocol and access rules.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "provider")]
pub struct Model {
    /// What programs and URLs call it.
    #[sea_orm(primary_key, auto_increment = false)]
    pub key: String,
    /// JSON, with its version.
    pub definition: String,

    /// It cannot be removed while it has any.
    #[sea_orm(has_many)]
    pub logins: HasMany<external_login::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
