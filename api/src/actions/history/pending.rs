//! The changes that are not finished, or were not made.

use chrono::{TimeDelta, Utc};

use crate::{
    Result,
    actions::{Actions, Intent},
    journal::not_pending,
    store::Change,
};

/// A change that has taken this many times as long as usual is worth a look, even if nothing has
/// failed.
const LONG_OVERDUE: i32 = 15;

pub enum Abandoned {
    Ended(Change),
    /// After a dry run, or while a database that has to take it back is away.
    StillPending(Change),
}

impl Actions {
    /// Those that are merely under way are left out.
    pub(crate) async fn pending_changes(&self) -> Result<Vec<Change>> {
        let mut changes = self.store.registration().pending_changes().await?;
        let now = Utc::now();
        changes.retain(|change| change.is_held_up(now, LONG_OVERDUE));
        Ok(changes)
    }

    pub(crate) async fn dropped_changes(&self) -> Result<Vec<Change>> {
        let since = Utc::now() - TimeDelta::days(30);
        self.store.registration().dropped_changes(since, 50).await
    }

    pub(crate) async fn abandon(&self, intent: &Intent, id: i64) -> Result<Abandoned> {
        let change = self.store.registration().pending_change(id).await?;
        let change = change.ok_or_else(not_pending)?;
        if intent.options.dry_run {
            return Ok(Abandoned::StillPending(change));
        }
        let by = intent.actor.name.clone();
        if let Some(still_pending) = self.journal.abandon(id, &by).await? {
            return Ok(Abandoned::StillPending(still_pending));
        }
        let ended = Change {
            abandoned_by: Some(by),
            waits_for: Vec::new(),
            ..change
        };
        Ok(Abandoned::Ended(ended))
    }

    /// Finishes every pending change that can be finished.
    pub async fn recover(&self) -> Result {
        self.journal.recover(None).await
    }

    /// The same, but for those that their own request is probably still finishing.
    pub async fn recover_stale(&self) -> Result {
        self.journal.recover(Some(Utc::now())).await
    }
}
