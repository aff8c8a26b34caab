//! Living with pending changes: what they hold up, waiting for them, and abandoning one.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use chrono::TimeDelta;
use rules::{DatabaseKey, Edit, ErrorCode, Kind, Plan, Problem, Question, Stuck, list};

use super::Journal;
use crate::{
    Result,
    progress::Progress,
    store::{Change, Registration, Time},
};

/// How long others wait for a database while a large change is being written to it.
const WAIT_FOR_LARGE_CHANGE: Duration = Duration::from_secs(30);
const LARGE_STEP_COUNT: usize = 20;

fn is_a_merge(change: &Change) -> bool {
    matches!(change.plan.kind, Kind::MergeLabors | Kind::MergeUsers)
}

impl Change {
    /// Whether whoever recorded it has had the time that finishing it usually takes, times
    /// `margin`.
    fn is_overdue(&self, now: Time, margin: i32) -> bool {
        let usual = TimeDelta::seconds(2) + TimeDelta::microseconds(200 * self.step_count as i64);
        now - self.at >= usual * margin
    }

    /// Whether it is more than merely under way: it waits for a database, is abandoned, or is
    /// overdue.
    pub fn is_held_up(&self, now: Time, margin: i32) -> bool {
        !self.waits_for.is_empty() || self.abandoned_by.is_some() || self.is_overdue(now, margin)
    }

    /// Whether this edit of its plan may still be made, or still has to be taken back.
    pub(super) fn holds_up(&self, edit: &Edit) -> bool {
        let is_uncleared = |database: &DatabaseKey| {
            let mut hindrances = self.waits_for.iter();
            self.waits_for.is_empty() || hindrances.any(|hindrance| hindrance.database == *database)
        };
        self.abandoned_by.is_none() || edit.database().is_some_and(is_uncleared)
    }

    pub(super) fn unsettles<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = Question> + 'a {
        plan.edits()
            .filter(|edit| self.holds_up(edit))
            .flat_map(Edit::unsettles)
    }
}

impl Journal {
    fn plans(&self) -> MutexGuard<'_, BTreeMap<i64, Arc<Plan>>> {
        self.plans.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each with its whole plan, which is read once: every sign-in during an import has to look at
    /// it.
    pub(super) async fn pending(
        &self,
        registration: &Registration,
    ) -> Result<Vec<(Change, Arc<Plan>)>> {
        let changes = registration.pending_changes().await?;
        let mut pending = Vec::new();
        for change in changes {
            let known = self.plans().get(&change.id).cloned();
            let plan = match known {
                Some(plan) => plan,
                None => Arc::new(registration.whole_plan(&change).await?),
            };
            pending.push((change, plan));
        }
        *self.plans() = pending
            .iter()
            .map(|(change, plan)| (change.id, plan.clone()))
            .collect();
        Ok(pending)
    }

    /// Finishes what a crash or an outage left pending. What still cannot be finished stays so.
    /// Given the time, it leaves alone what whoever recorded it is probably still finishing.
    pub async fn recover(&self, now: Option<Time>) -> Result {
        let changes = self.store.registration().pending_changes().await?;
        self.plans()
            .retain(|id, _| changes.iter().any(|change| change.id == *id));
        for change in changes {
            let is_recent = now.is_some_and(|now| !change.is_overdue(now, 1));
            if is_recent || self.is_finishing(&change) {
                continue;
            }
            self.store.refresh().await?;
            // An earlier one may have taken a while.
            let Some(change) = self.store.registration().pending_change(change.id).await? else {
                continue;
            };
            let plan = self.store.registration().whole_plan(&change).await?;
            if let Err(cause) = self.finish(change.clone(), plan, Progress::default()).await
                && change.waits_for.is_empty()
            {
                tracing::warn!(change = change.id, %cause, "a change is still pending");
            }
        }
        Ok(())
    }

    /// What it keeps others from deciding, now that it could not be finished. None if it has ended
    /// after all.
    pub(super) async fn stuck(&self, id: i64, plan: &Plan) -> Result<Option<(Change, Stuck)>> {
        let Some(change) = self.store.registration().pending_change(id).await? else {
            return Ok(None);
        };
        let config = self.store.config();
        let names = change
            .waits_for
            .iter()
            .map(|hindrance| config.database_name(&hindrance.database));
        let databases = list(names);
        let databases = if databases.is_empty() {
            "its databases".to_owned()
        } else {
            databases
        };
        let advice = match change.abandoned_by {
            Some(_) => "It is abandoned, and ends when that is back.",
            None => {
                "Try again when that is back, \
                 or have an administrator abandon it on the Health page."
            }
        };
        let message = format!(
            "“{}” is about the same records, and is waiting for {databases}. {advice}",
            change.plan.summary
        );
        let problem = Problem::new(ErrorCode::DatabaseUnavailable, message);
        let questions = change.unsettles(plan).collect();
        Ok(Some((change, Stuck { questions, problem })))
    }

    /// A database that does not answer may only be busy with an import of our own, and that is
    /// worth waiting for.
    pub(super) async fn pause_for_large_change(
        &self,
        since: Instant,
        own: Option<i64>,
    ) -> Result<bool> {
        if since.elapsed() > WAIT_FOR_LARGE_CHANGE {
            return Ok(false);
        }
        let is_under_way = |change: &Change| {
            let is_large = change.step_count > LARGE_STEP_COUNT || is_a_merge(change);
            Some(change.id) != own && change.waits_for.is_empty() && is_large
        };
        let pending = self.store.registration().pending_changes().await?;
        let is_busy = pending.iter().any(is_under_way);
        if is_busy {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        Ok(is_busy)
    }

    /// Gives a pending change up. Returns it while some database has still to refuse or reverse it.
    pub async fn abandon(&self, id: i64, by: &str) -> Result<Option<Change>> {
        let registration = self.store.registration();
        let locked = registration.lock().await?;
        let change = locked.pending_change(id).await?.ok_or_else(not_pending)?;
        if change.abandoned_by.is_none() {
            locked.abandon(id, by).await?;
        }
        locked.commit().await?;
        tracing::info!(change = id, by, "a change was abandoned");
        // The first may join a try that began before it was abandoned.
        for _ in 0..2 {
            match registration.pending_change(id).await? {
                Some(change) if change.waits_for.is_empty() => {
                    let plan = registration.whole_plan(&change).await?;
                    drop(self.finish(change, plan, Progress::default()).await);
                }
                _ => break,
            }
        }
        registration.pending_change(id).await
    }

    /// Runs `look`, and returns with its answer the questions that changes were altering meanwhile.
    pub async fn watching<T>(
        &self,
        look: impl Future<Output = Result<T>>,
    ) -> Result<(T, BTreeSet<Question>)> {
        let registration = self.store.registration();
        let last = registration.last_change_id().await?;
        let mut changes = registration.pending_changes().await?;
        let answer = look.await?;
        changes.extend(registration.changes_recorded_after(last).await?);
        let mut unsettled = BTreeSet::new();
        for change in changes {
            unsettled.extend(change.unsettles(&registration.whole_plan(&change).await?));
        }
        Ok((answer, unsettled))
    }
}

pub fn not_pending() -> Problem {
    let message = "That change is not pending any more. The history shows whether it was done.";
    Problem::stale(message).at("id")
}
