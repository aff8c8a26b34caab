//! How much SCIM has sent, and who among it is not in step.

use entity::{
    directory::scim_resource::{self, Column},
    external_login, user,
};
use rules::ProviderKey;
use scim::Kind;
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect,
    QueryTrait, Select, sea_query::Expr,
};

use super::scim_reads::{live, of_kind, to_resource};
use crate::{Result, store::Registration};

const MOST_LISTED: u64 = 20;

const STILL_ACTIVE: &str = "They have left, but their User is active.";

pub struct ScimStatus {
    pub users: usize,
    pub groups: usize,
    pub held_count: usize,
    /// The first few.
    pub held: Vec<ScimNote>,
    pub waiting_count: usize,
    /// The latest few.
    pub waiting: Vec<ScimNote>,
}

/// A User who is not in step, and why.
pub struct ScimNote {
    pub user_name: String,
    pub note: String,
}

/// Asked anew each time, since a sign-in, support or an undo may have changed the User.
fn is_out_of_step(provider: &ProviderKey) -> Expr {
    let active_logins = external_login::Entity::find()
        .inner_join(user::Entity)
        .filter(external_login::Column::ProviderKey.eq(provider.as_str()))
        .filter(user::Column::Active.eq(true))
        .select_only()
        .column(external_login::Column::SubjectDigest);
    let is_active = Column::SubjectDigest
        .is_not_null()
        .and(Column::SubjectDigest.in_subquery(active_logins.into_query()));

    let has_no_user = Column::HasLeft.eq(false).and(is_active.clone().not());
    let is_waiting = Column::Note
        .is_not_null()
        .and(Column::DueAt.is_not_null().or(has_no_user));
    is_waiting.or(Column::HasLeft.eq(true).and(is_active))
}

impl Registration {
    pub async fn scim_status(&self, provider: &ProviderKey) -> Result<ScimStatus> {
        let held = of_kind(provider, Kind::User).filter(Column::IsHeld.eq(true));
        let waiting = of_kind(provider, Kind::User)
            .filter(Column::IsHeld.eq(false))
            .filter(is_out_of_step(provider));
        Ok(ScimStatus {
            users: self.count(live(provider, Kind::User)).await?,
            groups: self.count(live(provider, Kind::Group)).await?,
            held_count: self.count(held.clone()).await?,
            held: self.notes(held.order_by_asc(Column::Number)).await?,
            waiting_count: self.count(waiting.clone()).await?,
            waiting: self.notes(waiting.order_by_desc(Column::Number)).await?,
        })
    }

    pub async fn scim_users_noted(&self, provider: &ProviderKey, note: &str) -> Result<usize> {
        self.count(live(provider, Kind::User).filter(Column::Note.eq(note)))
            .await
    }

    async fn count(&self, select: Select<scim_resource::Entity>) -> Result<usize> {
        Ok(select.count(&self.db).await? as usize)
    }

    async fn notes(&self, select: Select<scim_resource::Entity>) -> Result<Vec<ScimNote>> {
        let note = |row: scim_resource::Model| {
            Ok(ScimNote {
                user_name: to_resource(&row)?.name().to_owned(),
                note: row.note.unwrap_or_else(|| STILL_ACTIVE.to_owned()),
            })
        };
        select
            .limit(MOST_LISTED)
            .all(&self.db)
            .await?
            .into_iter()
            .map(note)
            .collect()
    }
}
