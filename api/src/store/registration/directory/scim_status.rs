//! How much SCIM has sent, and who among it is not in step.

use entity::directory::scim_resource::{self, Column};
use rules::ProviderKey;
use scim::Kind;
use sea_orm::{ColumnTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, Select};

use super::scim_reads::{live, of_kind, to_resource};
use crate::{Result, store::Registration};

const MOST_LISTED: u64 = 20;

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

impl Registration {
    pub async fn scim_status(&self, provider: &ProviderKey) -> Result<ScimStatus> {
        let held = of_kind(provider, Kind::User).filter(Column::IsHeld.eq(true));
        let waiting = live(provider, Kind::User)
            .filter(Column::IsHeld.eq(false))
            .filter(Column::Note.is_not_null());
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
                note: row.note.unwrap_or_default(),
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
