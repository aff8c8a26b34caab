//! Under the lock: deciding again if anything has changed, and recording the plan.

use std::{collections::BTreeSet, sync::Arc};

use rules::{DatabaseKey, Edit, NewKeys, Plan, Question};

use super::{
    Applied, Journal, Request, Rule,
    decide::{Decided, decide},
    finish,
};
use crate::{
    Result,
    store::{Change, Locked},
};

pub(super) enum Recorded<T> {
    Settled(Applied<T>),
    /// It has still to be applied to its entity databases.
    Pending {
        answer: T,
        plan: Plan,
        change: Change,
        keys: NewKeys,
    },
    /// These changes, still pending, affect what the decision read.
    Blocked(Vec<(Change, Arc<Plan>)>),
}

impl Journal {
    pub(super) async fn record<T: Send>(
        &self,
        request: &Request,
        first: Decided<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        let locked = self.store.registration().lock().await?;
        match self.record_locked(&locked, request, first, rule).await {
            Ok(recorded) => {
                locked.commit().await?;
                self.store.refresh().await?;
                if let Recorded::Settled(applied) = &recorded {
                    self.tidy_up_after(&applied.plan).await;
                }
                Ok(recorded)
            }
            Err(error) => locked.rollback().await.and(Err(error)),
        }
    }

    async fn record_locked<T: Send>(
        &self,
        locked: &Locked,
        request: &Request,
        mut decided: Decided<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        request.must_be_no_repeat(locked).await?;
        let installation = locked.installation().await?;
        if installation.revision != decided.revision {
            let obstacles = std::mem::take(&mut decided.obstacles);
            drop(decided);
            decided = decide(&self.store, locked, obstacles, rule).await?;
        }

        let altered = decided
            .ruling
            .as_ref()
            .map(|(_, plan)| altered_databases(plan))
            .unwrap_or_default();
        let mut blockers = self.pending(locked).await?;
        blockers.retain(|(change, plan)| {
            // The rule has kept clear of one that is known to be stuck, or has failed on it.
            let is_avoided = decided.obstacles.stuck.contains_key(&change.id);
            let is_in_altered_database = |edit: &Edit| {
                change.holds_up(edit) && edit.database().is_some_and(|key| altered.contains(key))
            };
            let was_read = |question: Question| decided.read.contains(&question);
            plan.edits().any(is_in_altered_database)
                || (!is_avoided && change.unsettles(plan).any(was_read))
        });
        if !blockers.is_empty() {
            return Ok(Recorded::Blocked(blockers));
        }

        let (answer, mut plan) = decided.ruling?;
        request.admit(&mut plan)?;
        if plan.is_empty() {
            return Ok(Recorded::Settled(Applied::without_change(answer, plan)));
        }
        let keys = locked
            .new_user_keys(&plan, installation.next_member_id)
            .await?;
        plan.assign(&keys);
        let change = locked.record_pending(&request.change, &plan).await?;
        if !plan.databases().is_empty() {
            return Ok(Recorded::Pending {
                answer,
                plan,
                change,
                keys,
            });
        }
        request.beside.spend(locked).await?;
        finish::complete(locked, &change, &mut plan).await?;
        request
            .beside
            .write(&self.store, locked, &change, &plan)
            .await?;
        self.erase(locked, &plan).await?;
        Ok(Recorded::Settled(Applied {
            answer,
            plan: Arc::new(plan),
            change: Some(change),
            keys,
        }))
    }
}

/// Those that are removed, or used in another way afterwards. A change that is pending there ends
/// first.
fn altered_databases(plan: &Plan) -> BTreeSet<DatabaseKey> {
    let mut altered = BTreeSet::new();
    for edit in plan.edits() {
        if let Edit::Database(diff) = edit
            && let Some(old) = &diff.before
            && diff
                .after
                .as_deref()
                .is_none_or(|new| !old.has_same_use(new))
        {
            altered.insert(old.key.clone());
        }
    }
    altered
}
