//! Each provider's last SCIM request and last sync, and who is syncing it now.

use entity::directory::{
    activity::{self, Column},
    scim_error,
};
use rules::ProviderKey;
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect,
    sea_query::OnConflict,
};

use super::{Activity, ScimError, SyncOutcome};
use crate::{
    Result,
    store::{Event, Registration, Time},
};

const ERRORS_KEPT: u64 = 10;

impl Registration {
    pub async fn activity(&self, provider: &ProviderKey) -> Result<Option<Activity>> {
        Ok(activity::Entity::find_by_id(provider.as_str())
            .one(&self.db)
            .await?)
    }

    /// Newest first.
    pub async fn scim_errors(&self, provider: &ProviderKey) -> Result<Vec<ScimError>> {
        let select = scim_error::Entity::find()
            .filter(scim_error::Column::ProviderKey.eq(provider.as_str()))
            .order_by_desc(scim_error::Column::Id)
            .limit(ERRORS_KEPT);
        Ok(select.all(&self.db).await?)
    }

    /// `refusal` is why it was refused, if that is worth keeping.
    pub async fn note_scim_request(
        &self,
        provider: &ProviderKey,
        request: &str,
        status: u16,
        refusal: Option<&str>,
        now: Time,
    ) -> Result {
        let row = activity::ActiveModel {
            provider_key: Set(provider.to_string()),
            requested_at: Set(Some(now)),
            request: Set(Some(request.to_owned())),
            request_status: Set(Some(status.into())),
            ..Default::default()
        };
        let columns = [Column::RequestedAt, Column::Request, Column::RequestStatus];
        activity::Entity::insert(row)
            .on_conflict(
                OnConflict::column(Column::ProviderKey)
                    .update_columns(columns)
                    .to_owned(),
            )
            .exec_without_returning(self.writes())
            .await?;

        let Some(detail) = refusal else {
            return Ok(());
        };
        let row = scim_error::ActiveModel {
            id: NotSet,
            provider_key: Set(provider.to_string()),
            at: Set(now),
            request: Set(request.to_owned()),
            status: Set(status.into()),
            detail: Set(detail.to_owned()),
        };
        scim_error::Entity::insert(row)
            .exec_without_returning(self.writes())
            .await?;
        let oldest_kept = self
            .scim_errors(provider)
            .await?
            .last()
            .map_or(0, |row| row.id);
        scim_error::Entity::delete_many()
            .filter(scim_error::Column::ProviderKey.eq(provider.as_str()))
            .filter(scim_error::Column::Id.lt(oldest_kept))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    async fn add_activity(&self, provider: &ProviderKey) -> Result {
        let row = activity::ActiveModel {
            provider_key: Set(provider.to_string()),
            ..Default::default()
        };
        activity::Entity::insert(row)
            .on_conflict_do_nothing()
            .exec_without_returning(self.writes())
            .await?;
        Ok(())
    }

    /// Whether this instance gets to sync: none has since `since`, and none is doing so now.
    pub async fn claim_sync(
        &self,
        provider: &ProviderKey,
        since: Time,
        now: Time,
        until: Time,
    ) -> Result<bool> {
        // Read first: nearly always it is not time yet, and on SQLite a write would queue.
        match self.activity(provider).await? {
            Some(last) if last.synced_at > Some(since) || last.claimed_until > Some(now) => {
                return Ok(false);
            }
            Some(_) => {}
            None => self.add_activity(provider).await?,
        }

        let claimed = activity::Entity::update_many()
            .col_expr(Column::ClaimedUntil, until.into())
            .filter(Column::ProviderKey.eq(provider.as_str()))
            .filter(Column::SyncedAt.is_null().or(Column::SyncedAt.lte(since)))
            .filter(
                Column::ClaimedUntil
                    .is_null()
                    .or(Column::ClaimedUntil.lte(now)),
            )
            .exec(self.writes())
            .await?;
        Ok(claimed.rows_affected == 1)
    }

    /// With no time, gives the claim up.
    pub async fn extend_sync_claim(&self, provider: &ProviderKey, until: Option<Time>) -> Result {
        activity::Entity::update_many()
            .col_expr(Column::ClaimedUntil, until.into())
            .filter(Column::ProviderKey.eq(provider.as_str()))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// Announces a sync that is held, unless the one before was too.
    pub async fn note_sync(
        &self,
        provider: &ProviderKey,
        outcome: SyncOutcome,
        message: String,
        now: Time,
    ) -> Result {
        self.add_activity(provider).await?;
        let locked = self.lock().await?;
        let before = locked
            .activity(provider)
            .await?
            .and_then(|last| last.sync_outcome);
        if outcome == SyncOutcome::Held && before != Some(outcome) {
            let provider = provider.clone();
            locked.announce(&Event::DirectoryHeld { provider }).await?;
        }

        let row = activity::ActiveModel {
            synced_at: Set(Some(now)),
            sync_outcome: Set(Some(outcome)),
            sync_message: Set(Some(message)),
            ..Default::default()
        };
        activity::Entity::update_many()
            .set(row)
            .filter(Column::ProviderKey.eq(provider.as_str()))
            .exec(&locked.db)
            .await?;
        locked.commit().await
    }
}
