//! Changes that are not finished, and what those that were not made have left.

use entity::{
    history::{
        change::{self, State},
        change_party, leftover,
    },
    setup::installation,
};
use rules::{DatabaseKey, Party, history::reversal::Leftover};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, IntoActiveModel, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, sea_query::Expr,
};
use serde::{Deserialize, Serialize};

use super::{Change, Locked, Registration, Time, changes::to_change, parties::party_key};
use crate::{Result, store::connection::upsert};

/// A database that a pending change waits for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hindrance {
    pub database: DatabaseKey,
    /// In whole sentences.
    pub cause: String,
}

impl Registration {
    pub async fn pending_changes(&self) -> Result<Vec<Change>> {
        self.changes_where(State::Pending, Condition::all()).await
    }

    pub async fn pending_change(&self, id: i64) -> Result<Option<Change>> {
        let wanted = Condition::all().add(change::Column::Id.eq(id));
        Ok(self.changes_where(State::Pending, wanted).await?.pop())
    }

    /// The newest of those that were left pending, and then not made.
    pub async fn dropped_changes(&self, since: Time, most: u64) -> Result<Vec<Change>> {
        let rows = change::Entity::find()
            .filter(change::Column::State.eq(State::Absent))
            .filter(change::Column::DroppedBecause.is_not_null())
            .filter(change::Column::At.gt(since))
            .order_by_desc(change::Column::Id)
            .limit(most)
            .all(&self.db)
            .await?;
        rows.into_iter().map(to_change).collect()
    }

    /// 0 if there is none.
    pub async fn last_change_id(&self) -> Result<i64> {
        let newest = change::Entity::find()
            .select_only()
            .column(change::Column::Id)
            .order_by_desc(change::Column::Id);
        Ok(newest.into_tuple().one(&self.db).await?.unwrap_or(0))
    }

    /// Whatever came of them.
    pub async fn changes_recorded_after(&self, id: i64) -> Result<Vec<Change>> {
        let rows = change::Entity::find()
            .filter(change::Column::Id.gt(id))
            .all(&self.db)
            .await?;
        rows.into_iter().map(to_change).collect()
    }

    /// Those that no change has involved since.
    pub async fn leftovers(&self) -> Result<Vec<Leftover>> {
        let same_row = Expr::col((change_party::Entity, change_party::Column::Party))
            .equals((leftover::Entity, leftover::Column::Party));
        let is_later = Expr::col((change_party::Entity, change_party::Column::ChangeId))
            .gt(Expr::col((leftover::Entity, leftover::Column::ChangeId)));
        let since = change_party::Entity::find()
            .filter(same_row.and(is_later))
            .into_query();
        let rows = leftover::Entity::find()
            .filter(Expr::exists(since).not())
            .all(&self.db)
            .await?;
        rows.iter()
            .map(|row| Ok(serde_json::from_str(&row.record)?))
            .collect()
    }
}

impl Locked {
    async fn set_on_pending(
        &self,
        id: i64,
        column: change::Column,
        value: Option<String>,
    ) -> Result {
        change::Entity::update_many()
            .col_expr(column, value.into())
            .filter(change::Column::Id.eq(id))
            .filter(change::Column::State.eq(State::Pending))
            .exec(&self.db)
            .await?;
        self.raise(installation::Column::Revision, 1).await
    }

    pub(crate) async fn note_hindrances(&self, id: i64, waits_for: &[Hindrance]) -> Result {
        let json = serde_json::to_string(waits_for)?;
        self.set_on_pending(id, change::Column::WaitsFor, Some(json))
            .await
    }

    pub(crate) async fn note_why_dropped(&self, id: i64, cause: String) -> Result {
        self.set_on_pending(id, change::Column::DroppedBecause, Some(cause))
            .await
    }

    /// From now on it waits for all of its databases, until each is known to be clear of it.
    pub(crate) async fn abandon(&self, id: i64, by: &str) -> Result {
        self.set_on_pending(id, change::Column::AbandonedBy, Some(by.to_owned()))
            .await?;
        self.set_on_pending(id, change::Column::WaitsFor, None)
            .await
    }

    pub(crate) async fn keep_leftovers(&self, change_id: i64, leftovers: &[Leftover]) -> Result {
        for left in leftovers {
            let party = party_key(&Party::Labor(left.labor.key()));
            let row = leftover::Model {
                party,
                change_id,
                record: serde_json::to_string(left)?,
            };
            upsert(&self.db, row.into_active_model()).await?;
        }
        Ok(())
    }
}
