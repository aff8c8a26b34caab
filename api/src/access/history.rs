//! Changes that are done, pending or dropped.

use rules::{Party, Purpose, Step};

use super::handles::{Admin, Support};
use crate::{
    Result,
    actions::{Abandoned, Options},
    journal::Applied,
    store::{Change, ChangeFilter, Page, Paging},
};

impl Support {
    pub async fn changes(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.store.registration().changes(ids).await
    }

    pub async fn undoers(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.store.registration().undoers(ids).await
    }

    pub async fn steps(
        &self,
        ids: &[i64],
        start: usize,
        count: usize,
    ) -> Result<Vec<(i64, Vec<Step>)>> {
        self.store.registration().steps(ids, start, count).await
    }

    pub async fn steps_about(&self, change: i64, parties: &[Party]) -> Result<Vec<Step>> {
        self.store.registration().steps_about(change, parties).await
    }

    pub async fn change_page(&self, filter: ChangeFilter, paging: &Paging) -> Result<Page<Change>> {
        let mut labor = None;
        for party in &filter.parties {
            let Party::Labor(key) = party else {
                continue;
            };
            // Production is not replaced by copies, and there another program may give a Labor a
            // new ID.
            let may_be_a_copy = self
                .database(&key.database)
                .is_ok_and(|database| database.purpose != Purpose::Production);
            if may_be_a_copy {
                let rows = self.labors(&key.database, &[key.pk]).await;
                labor = rows.unwrap_or_default().pop();
            }
        }

        let filter = ChangeFilter { labor, ..filter };
        self.store.registration().change_page(&filter, paging).await
    }

    pub async fn dropped_changes(&self) -> Result<Vec<Change>> {
        self.actions.dropped_changes().await
    }

    pub async fn pending_changes(&self) -> Result<Vec<Change>> {
        self.actions.pending_changes().await
    }

    pub async fn undo(&self, options: Options, change: i64) -> Result<Applied<()>> {
        self.actions.undo(&self.intent(options), change).await
    }
}

impl Admin {
    /// Returns the change, and whether it has ended.
    pub async fn abandon(&self, options: Options, change: i64) -> Result<Abandoned> {
        self.actions.abandon(&self.intent(options), change).await
    }
}
