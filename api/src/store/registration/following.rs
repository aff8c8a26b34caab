//! Following the history, to learn which labors any instance or command has changed.

use entity::history::{
    change::{self, State},
    change_party,
};
use rules::DatabaseKey;
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect};

use super::{Registration, parties::labor_prefix};
use crate::{Result, store::connection::BATCH};

/// How far the history has been read.
#[derive(Clone, Debug)]
pub struct Bookmark {
    newest: i64,
    /// Changes are not finished in the order of their numbers.
    pending: Vec<i64>,
}

impl Registration {
    pub(in crate::store) async fn bookmark(&self) -> Result<Bookmark> {
        let ids = || {
            change::Entity::find()
                .select_only()
                .column(change::Column::Id)
        };
        let newest = ids().order_by_desc(change::Column::Id).into_tuple();
        let newest = newest.one(&self.db).await?.unwrap_or_default();
        let pending = ids()
            .filter(change::Column::State.eq(State::Pending))
            .into_tuple();
        Ok(Bookmark {
            newest,
            pending: pending.all(&self.db).await?,
        })
    }

    /// The keys of the database's labors that are in a change which has been finished since, and
    /// the bookmark after those changes. None if there are too many to be worth listing.
    pub(in crate::store) async fn labors_changed(
        &self,
        database: &DatabaseKey,
        since: &Bookmark,
    ) -> Result<Option<(Vec<i64>, Bookmark)>> {
        let is_news = change::Column::Id
            .gt(since.newest)
            .or(change::Column::Id.is_in(since.pending.clone()));
        let changes: Vec<(i64, State)> = change::Entity::find()
            .select_only()
            .columns([change::Column::Id, change::Column::State])
            .filter(is_news)
            .limit(BATCH as u64)
            .into_tuple()
            .all(&self.db)
            .await?;
        if changes.len() == BATCH {
            return Ok(None);
        }
        let with_state = |wanted| {
            changes
                .iter()
                .filter(move |(_, state)| *state == wanted)
                .map(|(id, _)| *id)
        };
        let bookmark = Bookmark {
            newest: changes
                .iter()
                .map(|(id, _)| *id)
                .fold(since.newest, Ord::max),
            pending: with_state(State::Pending).collect(),
        };
        if with_state(State::Done).next().is_none() {
            return Ok(Some((Vec::new(), bookmark)));
        }

        let prefix = labor_prefix(database);
        let parties: Vec<String> = change_party::Entity::find()
            .select_only()
            .column(change_party::Column::Party)
            .filter(change_party::Column::ChangeId.is_in(with_state(State::Done)))
            .filter(change_party::Column::Party.starts_with(&prefix))
            .limit(BATCH as u64)
            .into_tuple()
            .all(&self.db)
            .await?;
        let key = |party: &String| party.strip_prefix(&prefix)?.parse().ok();
        Ok((parties.len() < BATCH).then(|| (parties.iter().filter_map(key).collect(), bookmark)))
    }
}
