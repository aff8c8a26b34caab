//! Playing the history, for who had access at some moment.

use std::collections::HashMap;

use entity::history::{
    change::{self, Column, State},
    change_steps,
};
use rules::{
    DatabaseKey, Edit,
    history::access::{Access, Grant, Replay},
};
use sea_orm::{ColumnTrait, Condition, EntityTrait, Order, QueryFilter, QuerySelect};

use tokio::sync::Semaphore;

use super::{Registration, Time, steps::to_steps};
use crate::Result;

/// A replay holds every User in memory.
static REPLAYS: Semaphore = Semaphore::const_new(2);

impl Registration {
    /// None if no database had had this key by then.
    pub async fn access_at(
        &self,
        database: &DatabaseKey,
        moment: Time,
    ) -> Result<Option<Vec<Access>>> {
        let _turn = REPLAYS.acquire().await;
        let done: Vec<(i64, Time, Option<Time>)> = change::Entity::find()
            .select_only()
            .columns([Column::Id, Column::At, Column::DoneAt])
            .filter(Column::State.eq(State::Done))
            .into_tuple()
            .all(&self.db)
            .await?;
        let in_effect: HashMap<i64, Time> = done
            .into_iter()
            .map(|(id, at, done_at)| (id, done_at.unwrap_or(at)))
            .filter(|(_, at)| *at <= moment)
            .collect();
        let newest = in_effect.keys().copied().max().unwrap_or_default();

        let mut replay = Replay::of(database.clone());
        let mut has_existed = false;
        let wanted = Condition::all().add(change_steps::Column::ChangeId.lte(newest));
        let mut chunks = self.chunks(wanted, Order::Asc);
        while let Some(chunk) = chunks.next().await? {
            let change = chunk.change_id;
            let Some(&at) = in_effect.get(&change) else {
                continue;
            };
            for step in to_steps(&chunk)? {
                if let Edit::Database(diff) = &step.edit {
                    has_existed |= diff.states().any(|own| own.key == *database);
                }
                replay.play(Grant { change, at }, &step.edit);
            }
        }
        Ok(has_existed.then(|| replay.access_at(moment)))
    }
}
