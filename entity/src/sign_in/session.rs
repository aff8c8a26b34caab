//! A browser that is signed in.

use sea_orm::entity::prelude::*;

use crate::{applications::grant, user};

/// A session.
#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "session")]
pub struct Model {
    /// Of the cookie's token, which is not kept.
    #[sea_orm(primary_key, auto_increment = false)]
    pub digest: String,
    /// Whose it is.
    pub member_id: i64,
    /// With `subject_digest`, the login that began it. NULL for a password.
    pub provider: Option<String>,
    /// Moving or removing that login ends the session.
    pub subject_digest: Option<String>,
    /// When it ends at the latest. The limits in the settings may end it sooner.
    pub expires_at: DateTimeUtc,
    /// The sign-in.
    pub started_at: DateTimeUtc,
    /// By the browser or by an application, give or take some seconds.
    pub last_used_at: DateTimeUtc,
    /// When they last proved who they are. NULL if their provider did not say.
    pub authenticated_at: Option<DateTimeUtc>,
    /// The provider's ID token, encrypted, if it is to be shown there at sign-out.
    pub provider_token: Option<Vec<u8>>,
    /// Its entry in the sign-in log, which the first application completes.
    pub sign_in_id: Option<i64>,

    /// Whose it is.
    #[sea_orm(
        belongs_to,
        from = "member_id",
        to = "member_id",
        on_delete = "Cascade"
    )]
    pub user: BelongsTo<user::Entity>,
    /// They end with it.
    #[sea_orm(has_many)]
    pub grants: HasMany<grant::Entity>,
}

impl ActiveModelBehavior for ActiveModel {}
