//! Housekeeping once a change is done. None of it can undo that.

use rules::{Kind, Plan};

use super::Journal;

/// So many steps can change which way to a row is the quickest.
const MANY_STEPS: usize = 1000;

impl Journal {
    pub(super) async fn tidy_up_after(&self, plan: &Plan) {
        let registration = self.store.registration();
        if plan.kind == Kind::EraseUser
            && let Err(cause) = registration.compact().await
        {
            tracing::warn!(%cause, "the file was not compacted after an erasure: run VACUUM on it");
        }
        if plan.steps.len() >= MANY_STEPS
            && let Err(cause) = self.analyze(plan).await
        {
            tracing::warn!(%cause, "the tables were not analyzed after a large change");
        }
    }

    async fn analyze(&self, plan: &Plan) -> crate::Result {
        self.store.registration().analyze().await?;
        for database in plan.databases() {
            self.store.entity(&database)?.analyze().await?;
        }
        Ok(())
    }
}
