//! Asking the entity databases beforehand. Only they know their constraints, their triggers and
//! their locks.

use rules::{DatabaseKey, Edit, ErrorCode, Plan, Problem};
use uuid::Uuid;

use super::{Journal, can_be_skipped};
use crate::Result;

/// A preview tries up to this many edits in an entity database. More would hold its locks for too
/// long.
const MOST_TRIED: usize = 1000;

fn moves_work(edits: &[&Edit]) -> bool {
    edits.iter().any(|edit| matches!(edit, Edit::Work(_)))
}

impl Journal {
    /// A database that is down passes: whether the change waits for it is decided when it is
    /// applied.
    pub(super) async fn must_take_receipts(&self, plan: &Plan) -> Result {
        for database in plan.databases() {
            match self.store.entity(&database)?.must_take_receipts().await {
                Err(error) if error.code() != ErrorCode::DatabaseUnavailable => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// With the keys that new Users would get now, since a stand-in does not fit every column.
    async fn numbered(&self, plan: &Plan) -> Result<Plan> {
        let installation = self.store.registration().installation().await?;
        let (keys, _) = plan.number_users(installation.next_member_id, Uuid::new_v4);
        let mut numbered = plan.clone();
        numbered.assign(&keys);
        Ok(numbered)
    }

    pub(super) async fn trial(&self, plan: &Plan) -> Result {
        let mut databases = plan.databases();
        databases.retain(|database| {
            let edits = plan.edits_in(database);
            edits.len() <= MOST_TRIED || moves_work(&edits)
        });
        if databases.is_empty() {
            return Ok(());
        }
        let numbered = self.numbered(plan).await?;
        for database in databases {
            let edits = numbered.edits_in(&database);
            let Err(error) = self.store.entity(&database)?.trial(&edits).await else {
                continue;
            };
            // Another program's lock or edit says nothing of the plan, but a merge is never
            // previewed untried.
            let is_passing = matches!(
                error.code(),
                ErrorCode::DatabaseUnavailable | ErrorCode::Stale
            );
            if !is_passing || moves_work(&edits) {
                return Err(error);
            }
        }
        Ok(())
    }

    /// A test or training database of the plan's that is locked or read-only, with the cause.
    pub(super) async fn unwritable(&self, plan: &Plan) -> Result<Option<(DatabaseKey, Problem)>> {
        let config = self.store.config();
        let mut databases = plan.databases();
        databases.retain(|key| can_be_skipped(&config, key));
        if databases.is_empty() {
            return Ok(None);
        }
        let numbered = self.numbered(plan).await?;
        for database in databases {
            let edits = numbered.edits_in(&database);
            // A refusal may come from racing another sign-in, so that is left to the real run.
            if let Err(error) = self.store.entity(&database)?.trial(&edits).await
                && error.code() == ErrorCode::DatabaseUnavailable
            {
                return Ok(Some((database, error.0)));
            }
        }
        Ok(None)
    }
}
