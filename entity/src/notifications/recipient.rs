//! Who is told what.

use sea_orm::entity::prelude::*;

use super::delivery;

/// An email address or a webhook.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "recipient")]
pub struct Model {
    /// Its number.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// An email address, or a webhook's URL.
    pub address: String,
    /// A webhook's signing secret, encrypted. NULL for an email address.
    pub sealed: Option<Vec<u8>>,
    /// Whether they hear of new cases.
    pub cases: bool,
    /// Whether they hear of sign-ups.
    pub sign_ups: bool,
    /// Whether they hear of changed links.
    #[sea_orm(column_name = "mappings")]
    pub links: bool,

    /// What is still to be sent to them.
    #[sea_orm(has_many)]
    pub deliveries: HasMany<delivery::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
