//! The step that rewrites the history, its own change included. So it comes after all that is stored
//! of that change, and in the same transaction.

use rules::{Edit, Plan, erasure::emails_ended_by};

use super::Journal;
use crate::{Result, store::Locked};

impl Journal {
    /// Does nothing for any other plan.
    pub(super) async fn erase(&self, locked: &Locked, plan: &Plan) -> Result {
        for edit in plan.edits() {
            if let Edit::Erasure(erasure) = edit {
                let config = self.store.config();
                let emails = emails_ended_by(plan);
                Box::pin(locked.erase(&erasure.members, emails, &config, self.store.sealer()))
                    .await?;
            }
        }
        Ok(())
    }
}
