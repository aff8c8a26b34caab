//! Taking a pending change to done or absent. Any instance may do so at any time, and several at once.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{MutexGuard, PoisonError},
};

use chrono::TimeDelta;
use rules::{DatabaseKey, Edit, LaborKey, NewKeys, Plan, Problem, withdrawal};

use super::Journal;
use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, Phase, Registration, Time, Verdict},
};

/// Done, with the real keys in the plan; or absent, with the refusal.
type Settled = Result<(Plan, NewKeys), Problem>;

impl Journal {
    /// Finishes what a crash or an outage left pending. What still cannot be finished stays so.
    /// Given the time, it leaves alone what whoever recorded it is probably still finishing.
    pub async fn recover(&self, now: Option<Time>) -> Result {
        for change in self.store.registration().pending_changes().await? {
            let usual = TimeDelta::seconds(2) + TimeDelta::microseconds(200 * change.step_count as i64);
            if now.is_some_and(|now| now - change.at < usual) || self.finishing().contains(&change.id) {
                continue;
            }
            self.store.refresh().await?;
            let plan = self.store.registration().whole_plan(&change).await?;
            if let Err(cause) = self.finish(&change, plan, &Progress::default()).await {
                tracing::warn!(change = change.id, %cause, "a change is still pending");
            }
        }
        Ok(())
    }

    /// On a task of its own, so that a client that hangs up does not leave the change to the timer.
    pub(super) async fn finish_detached(
        &self,
        change: Change,
        plan: Plan,
        progress: Progress,
    ) -> Result<Settled> {
        let journal = self.clone();
        let finishing = tokio::spawn(async move {
            journal.finishing().insert(change.id);
            let settled = journal.finish(&change, plan, &progress).await;
            journal.finishing().remove(&change.id);
            settled
        });
        finishing.await.map_err(Error::internal)?
    }

    fn finishing(&self) -> MutexGuard<'_, BTreeSet<i64>> {
        self.finishing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hindrances(&self) -> MutexGuard<'_, BTreeMap<i64, String>> {
        self.hindrances.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Why the last try to finish a pending change failed.
    pub fn hindrance(&self, change: &Change) -> Option<String> {
        self.hindrances().get(&change.id).cloned()
    }

    async fn finish(&self, change: &Change, plan: Plan, progress: &Progress) -> Result<Settled> {
        let settled = self.settle(change, plan, progress).await;
        match &settled {
            Ok(_) => self.hindrances().remove(&change.id),
            Err(cause) => self.hindrances().insert(change.id, cause.0.message.clone()),
        };
        settled
    }

    async fn settle(&self, change: &Change, mut plan: Plan, progress: &Progress) -> Result<Settled> {
        let (mut keys, mut applied, mut refusal) = (NewKeys::default(), Vec::new(), None);
        // In key order, stopping at a refusal: then every instance reaches the same databases.
        for database in plan.databases() {
            let edits = edits_in(&plan, &database);
            progress.begin(
                &format!("Writing to {}", self.store.config().database_name(&database)),
                Some(edits.len()),
            );
            let verdict =
                self.store.entity(&database)?.apply(&change.uid, Phase::Apply, &edits, progress).await?;
            let (new, rewritten) = match verdict {
                Verdict::Applied(new) => (new, Vec::new()),
                Verdict::Rewritten(new, rewritten) => (new, rewritten),
                Verdict::Refused(problem) => {
                    refusal = Some(problem.by(&database));
                    break;
                }
            };
            let key = |pk| LaborKey { database: database.clone(), pk };
            keys.labors.extend(new.into_iter().map(|(stand_in, real)| (key(stand_in), real)));
            keys.rewritten.extend(rewritten.into_iter().map(|labor| (labor.key(), labor)));
            applied.push(database);
        }
        let rewrites = plan.rewrites(&keys, &self.store.config());
        plan.warnings.extend(rewrites);
        plan.assign(&keys);
        if let Some(refusal) = &mut refusal {
            for database in &applied {
                if let Some(kept) = self.reverse(change, &plan, database).await? {
                    refusal.message = format!("{} {kept}", refusal.message);
                }
            }
        }

        progress.begin("Finishing", None);
        let locked = self.store.registration().lock().await?;
        if refusal.is_some() {
            locked.settle(change.id, false).await?;
        } else if complete(&locked, change, &plan).await?
            && !(keys.labors.is_empty() && keys.rewritten.is_empty())
        {
            locked.write_head(change.id, &plan).await?;
            locked.write_steps(change.id, &plan).await?;
        }
        locked.commit().await?;
        Ok(refusal.map_or(Ok((plan, keys)), Err))
    }

    /// Returns what to tell of the rows that stay, if any do.
    async fn reverse(&self, change: &Change, plan: &Plan, database: &DatabaseKey) -> Result<Option<String>> {
        let entity = self.store.entity(database)?;
        let backwards = withdrawal::taken_back(entity.database(), &edits_in(plan, database));
        let edits: Vec<&Edit> = backwards.iter().collect();
        if let Verdict::Refused(cause) =
            entity.apply(&change.uid, Phase::Reverse, &edits, &Progress::default()).await?
        {
            tracing::error!(change = change.id, %database, %cause, "part of a refused change could not be taken back");
        }
        let keeps_rows = edits.iter().any(|edit| matches!(edit, Edit::Withdrawal(_)));
        Ok(keeps_rows.then(|| withdrawal::explanation(entity.database())))
    }
}

/// Under the lock: writes the registration rows and marks the change done, unless that has happened.
pub(super) async fn complete(locked: &Registration, change: &Change, plan: &Plan) -> Result<bool> {
    let ours = locked.settle(change.id, true).await?;
    if ours {
        locked.write(plan).await?;
        locked.index_parties(change.id, plan).await?;
        for event in super::events::of(plan) {
            locked.announce(&event).await?;
        }
    }
    Ok(ours)
}

pub(super) fn edits_in<'a>(plan: &'a Plan, database: &DatabaseKey) -> Vec<&'a Edit> {
    plan.edits().filter(|edit| edit.database() == Some(database)).collect()
}
