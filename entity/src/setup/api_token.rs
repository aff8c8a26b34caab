//! What lets a program call the API.

use sea_orm::entity::prelude::*;

use crate::user::Role;

/// An API token.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "api_token")]
pub struct Model {
    /// Its number.
    #[sea_orm(primary_key)]
    pub id: i64,
    /// Of its secret, which is not kept.
    #[sea_orm(unique)]
    pub digest: String,
    /// What the history calls it.
    pub name: String,
    /// What it may do.
    pub role: Role,
    /// When it was made.
    pub created_at: DateTimeUtc,
    /// The name of whoever made it.
    pub created_by: String,
    /// To the minute.
    pub last_used_at: Option<DateTimeUtc>,
    /// NULL while it works.
    pub revoked_at: Option<DateTimeUtc>,
    /// NULL if it does not expire.
    pub expires_at: Option<DateTimeUtc>,
}

impl ActiveModelBehavior for ActiveModel {}
