//! One sign-in to one application.

use sea_orm::entity::prelude::*;

use super::application;
use crate::sign_in::session;

/// A grant. It ends with the session that it came from.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "application_grant")]
pub struct Model {
    /// The first half of its code and refresh tokens.
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    /// Which session.
    pub session_digest: String,
    /// Which application.
    pub client_id: String,
    /// The database that was chosen.
    pub database_key: String,
    /// Of the one code or refresh token that is good now.
    pub secret_digest: String,
    /// JSON: what the code must be shown with. NULL once it has been exchanged.
    pub code_terms: Option<String>,
    /// What its ID tokens say, which no refresh may change.
    pub auth_time: DateTimeUtc,

    /// Which session.
    #[sea_orm(
        belongs_to,
        from = "session_digest",
        to = "digest",
        on_delete = "Cascade"
    )]
    pub session: BelongsTo<session::Entity>,
    /// Which application.
    #[sea_orm(belongs_to, from = "client_id", to = "key", on_delete = "Cascade")]
    pub application: BelongsTo<application::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
