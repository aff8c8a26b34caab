//! Taking a pending change to done or absent. Any instance may do so at any time, and several at
//! once.

use std::{
    collections::BTreeMap,
    sync::{Arc, MutexGuard, PoisonError},
    time::Instant,
};

use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use rules::{DatabaseKey, ErrorCode, LaborKey, NewKeys, Notice, Outage, Plan, Problem, count};

use super::{Journal, events, take_back::abandoned};
use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, ChangeState, Hindrance, Locked, Phase, Receipt},
};

/// Done, with the real keys in the plan; or absent, with the refusal.
pub(super) type Settled = Result<(Arc<Plan>, Arc<NewKeys>), Problem>;
pub(super) type Finishing = Shared<BoxFuture<'static, Result<Settled>>>;

impl Journal {
    fn finishing(&self) -> MutexGuard<'_, BTreeMap<i64, Finishing>> {
        self.finishing
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_finishing(&self, change: &Change) -> bool {
        self.finishing().contains_key(&change.id)
    }

    /// On a task of its own, so that a client that hangs up does not leave the change to the timer.
    /// All who wait for one change share one try, and so one connection.
    pub(super) fn finish(&self, change: Change, plan: Plan, progress: Progress) -> Finishing {
        let journal = self.clone();
        let id = change.id;
        let begin = || {
            let task = tokio::spawn(async move {
                let settled = Box::pin(journal.settle(&change, plan, &progress)).await;
                journal.finishing().remove(&id);
                settled
            });
            task.map(|ended| ended.map_err(Error::internal)?)
                .boxed()
                .shared()
        };
        self.finishing().entry(id).or_insert_with(begin).clone()
    }

    async fn settle(
        &self,
        change: &Change,
        mut plan: Plan,
        progress: &Progress,
    ) -> Result<Settled> {
        if change.abandoned_by.is_some() {
            return self.take_back(change, plan, None).await;
        }

        let mut keys = NewKeys::default();
        // In key order, stopping at a refusal: then every instance reaches the same databases.
        for database in plan.databases() {
            match self.apply_in(&database, change, &plan, progress).await {
                Ok(Receipt::Refused(problem)) => {
                    let refusal = problem.by(&database);
                    return self.take_back(change, plan, Some(refusal)).await;
                }
                Ok(receipt) => add_keys(&mut keys, &database, receipt),
                Err(outage) => {
                    let waits_for = vec![Hindrance::of(database, &outage)];
                    self.note_hindrances(change, waits_for).await?;
                    return Err(outage);
                }
            }
        }

        let rewrites = plan.rewrites(&keys, &self.store.config());
        plan.warnings.extend(rewrites);
        let booked = self.booked_meanwhile(&plan).await;
        let has_new_keys = !keys.labors.is_empty() || !keys.rewritten.is_empty();
        let plan_has_changed = has_new_keys || !booked.is_empty();
        plan.warnings.extend(booked);
        plan.assign(&keys);

        progress.begin("Finishing", None);
        let locked = self.store.registration().lock().await?;
        match locked.pending_change(change.id).await? {
            Some(current) if current.abandoned_by.is_some() => {
                locked.rollback().await?;
                return self.take_back(&current, plan, None).await;
            }
            Some(current) => {
                locked.note_if_late(&current).await?;
                complete(&locked, change, &mut plan).await?;
                if plan_has_changed {
                    locked.write_head(change.id, &plan).await?;
                    locked.write_steps(change.id, &plan).await?;
                }
                self.erase(&locked, &plan).await?;
            }
            None if locked.changes(&[change.id]).await?.is_empty() => {
                return Ok(Err(abandoned()));
            }
            None => {}
        }
        locked.commit().await?;
        self.tidy_up_after(&plan).await;
        Ok(Ok((Arc::new(plan), Arc::new(keys))))
    }

    /// A merge moves exactly the rows of its plan. Work that came after those is told of, if it can
    /// be counted.
    async fn booked_meanwhile(&self, plan: &Plan) -> Vec<Notice> {
        let mut notices = Vec::new();
        for database in plan.databases() {
            let keys: Vec<i64> = plan
                .retired
                .iter()
                .filter(|key| key.database == database)
                .map(|key| key.pk)
                .collect();
            let Ok(entity) = self.store.entity(&database) else {
                continue;
            };
            if keys.is_empty() {
                continue;
            }
            let counts = entity.work_counts(&keys).await.unwrap_or_default();
            let rows: i64 = counts.values().flat_map(BTreeMap::values).flatten().sum();
            if rows > 0 {
                let rows = count(rows as usize, "row");
                let name = &entity.database().name;
                let message = format!(
                    "Work was booked on the duplicate in {name} meanwhile: {rows}. \
                     Merge the labors again to move it."
                );
                notices.push(Notice::new("WORK_STAYS_BEHIND", message));
            }
        }
        notices
    }

    async fn apply_in(
        &self,
        database: &DatabaseKey,
        change: &Change,
        plan: &Plan,
        progress: &Progress,
    ) -> Result<Receipt> {
        let edits = plan.edits_in(database);
        let since = Instant::now();
        let stage = format!("Writing to {}", self.store.config().database_name(database));
        loop {
            progress.begin(&stage, Some(edits.len()));
            let receipt = self
                .store
                .entity(database)?
                .apply(&change.uid, Phase::Apply, &edits, progress)
                .await;
            let is_busy = receipt
                .as_ref()
                .is_err_and(|error| error.code() == ErrorCode::DatabaseUnavailable);
            if !(is_busy && self.pause_for_large_change(since, Some(change.id)).await?) {
                return receipt;
            }
        }
    }

    /// `change` is as it was read before the try.
    pub(super) async fn note_hindrances(
        &self,
        change: &Change,
        waits_for: Vec<Hindrance>,
    ) -> Result {
        if change.waits_for == waits_for {
            return Ok(());
        }
        let locked = self.store.registration().lock().await?;
        // If it was abandoned meanwhile, the list would say that the other databases are clear of
        // it.
        let current = locked.pending_change(change.id).await?;
        if current.is_some_and(|current| current.abandoned_by == change.abandoned_by) {
            locked.note_hindrances(change.id, &waits_for).await?;
        }
        locked.commit().await
    }
}

impl Hindrance {
    pub(super) fn of(database: DatabaseKey, error: &Error) -> Self {
        let outage = error.0.outage.as_deref();
        let cause = outage.map_or_else(|| error.to_string(), Outage::cause);
        Self { database, cause }
    }
}

pub(super) fn add_keys(keys: &mut NewKeys, database: &DatabaseKey, receipt: Receipt) {
    let (new, rewritten) = match receipt {
        Receipt::Applied(new) => (new, Vec::new()),
        Receipt::Rewritten(new, rewritten) => (new, rewritten),
        Receipt::Refused(_) => return,
    };
    let key = |pk| LaborKey {
        database: database.clone(),
        pk,
    };
    for (stand_in, real) in new {
        keys.labors.insert(key(stand_in), real);
    }
    for labor in rewritten {
        keys.rewritten.insert(labor.key(), labor);
    }
}

/// Writes the registration rows, opens the cases, and marks the change done, all in the lock's
/// transaction.
pub(super) async fn complete(locked: &Locked, change: &Change, plan: &mut Plan) -> Result {
    locked.settle(change.id, ChangeState::Done).await?;
    locked.write(change, plan).await?;
    locked.index_parties(change.id, plan).await?;
    events::announce(locked, change, plan).await?;
    let concerns = std::mem::take(&mut plan.concerns);
    for concern in &concerns {
        locked.record_concern(concern, change.at).await?;
    }
    if !concerns.is_empty() {
        locked.write_head(change.id, plan).await?;
    }
    Ok(())
}
