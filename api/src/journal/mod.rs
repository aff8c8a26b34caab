//! The one road by which anything changes: load facts, decide, record, apply.
//!
//! A change is whole or absent after a crash or an outage at any point, and concurrent changes end as some
//! serial order would, across instances too. `docs/architecture.md` has the protocol.

mod deliberate;
mod events;
mod finish;
mod pending;
mod request;
mod take_back;
mod trial;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
    time::Instant,
};

use rules::{
    DatabaseKey, Draft, Edit, ErrorCode, NewKeys, Obstacles, Outage, Plan, Purpose, Ruling,
};

pub use deliberate::Rule;
pub use pending::not_pending;
pub use request::{Beside, Request, dead_link};

use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, Locked, Store},
};
use deliberate::{Deliberation, deliberate};

/// How often to decide again when another program keeps editing the same rows.
const TRIES: usize = 3;

#[derive(Clone)]
pub struct Journal {
    store: Store,
    /// The tries that this process has under way, by change.
    finishing: Arc<Mutex<BTreeMap<i64, finish::Finishing>>>,
    /// Of the changes that were pending when last looked at.
    plans: Arc<Mutex<BTreeMap<i64, Arc<Plan>>>>,
}

pub struct Applied<T> {
    pub answer: T,
    pub plan: Arc<Plan>,
    /// None in a dry run, and when there was nothing to do.
    pub change: Option<Change>,
    /// The real keys for the stand-ins in `answer`.
    pub keys: NewKeys,
}

impl<T> Applied<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Applied<U> {
        Applied {
            answer: convert(self.answer),
            plan: self.plan,
            change: self.change,
            keys: self.keys,
        }
    }

    fn nothing(answer: T, plan: Plan) -> Self {
        Self {
            answer,
            plan: Arc::new(plan),
            change: None,
            keys: NewKeys::default(),
        }
    }
}

enum Recorded<T> {
    Settled(Applied<T>),
    Pending(T, Plan, Change, NewKeys),
    /// These changes, still pending, affect what the decision read.
    Blocked(Vec<(Change, Arc<Plan>)>),
}

impl Journal {
    pub fn new(store: Store) -> Self {
        Self {
            store,
            finishing: Arc::default(),
            plans: Arc::default(),
        }
    }

    /// Runs a rule on the world as it is. Writes nothing, and waits for no lock.
    pub async fn ask<T: Send>(
        &self,
        rule: impl Fn(&mut Draft) -> Ruling<T> + Sync,
    ) -> Result<(T, Plan)> {
        Box::pin(deliberate(
            &self.store,
            self.store.registration(),
            Obstacles::default(),
            &rule,
        ))
        .await?
        .ruling
    }

    /// Decides, and applies the plan. `is_final` says which answers with an empty plan need no lock: any
    /// other may come from seeing half of someone else's change, and is checked first.
    pub async fn run<T: Send>(
        &self,
        request: &Request,
        rule: Rule<'_, T>,
        is_final: fn(&T) -> bool,
    ) -> Result<Applied<T>> {
        request.must_be_no_repeat(self.store.registration()).await?;
        let mut obstacles = Obstacles::default();
        loop {
            let error =
                match Box::pin(self.attempt(request, rule, is_final, obstacles.clone())).await {
                    Ok(applied) => return Ok(applied),
                    Err(error) => error,
                };
            let database = error
                .0
                .database
                .clone()
                .filter(|_| request.goes_around_databases);
            if database.is_none_or(|database| {
                obstacles
                    .refusing
                    .insert(database, error.0.clone())
                    .is_some()
            }) {
                return Err(error);
            }
        }
    }

    async fn attempt<T: Send>(
        &self,
        request: &Request,
        rule: Rule<'_, T>,
        is_final: fn(&T) -> bool,
        mut obstacles: Obstacles,
    ) -> Result<Applied<T>> {
        let (since, mut tries) = (Instant::now(), 0);
        loop {
            request.progress.begin("Working out the plan", None);
            let first = deliberate(
                &self.store,
                self.store.registration(),
                obstacles.clone(),
                rule,
            )
            .await?;
            let is_settled = first
                .ruling
                .as_ref()
                .is_ok_and(|(answer, plan)| plan.is_empty() && is_final(answer));
            let met_an_outage = first.obstacles.down.len() > obstacles.down.len();
            if met_an_outage && !is_settled && self.pause_for_large_change(since, None).await? {
                continue;
            }
            if let Ok((_, plan)) = &first.ruling {
                self.must_take_receipts(plan).await?;
                if request.goes_around_databases
                    && let Some((database, cause)) = self.unwritable(plan).await?
                {
                    if !self.pause_for_large_change(since, None).await? {
                        obstacles.down.insert(database, cause);
                    }
                    continue;
                }
            }
            if request.dry_run || is_settled {
                let (answer, mut plan) = first.ruling?;
                request.admit(&mut plan)?;
                self.trial(&plan).await?;
                return Ok(Applied::nothing(answer, plan));
            }
            request.progress.begin("Recording the change", None);
            match self.record(request, first, rule).await? {
                Recorded::Settled(applied) => return Ok(applied),
                Recorded::Pending(answer, plan, change, mut keys) => {
                    tries += 1;
                    match self
                        .finish(change.clone(), plan, request.progress.clone())
                        .await
                    {
                        Ok(Ok((plan, stored))) => {
                            keys.labors.clone_from(&stored.labors);
                            return Ok(Applied {
                                answer,
                                plan,
                                change: Some(change),
                                keys,
                            });
                        }
                        Ok(Err(refusal)) if refusal.code == ErrorCode::Stale && tries < TRIES => {}
                        Ok(Err(refusal)) => return Err(refusal.into()),
                        Err(outage) => return Err(left_pending(outage)),
                    }
                }
                Recorded::Blocked(blockers) => self.help(request, blockers, &mut obstacles).await?,
            }
        }
    }

    /// Finishes the changes that are in the way. The rule then has to do without the records of any that is stuck.
    async fn help(
        &self,
        request: &Request,
        blockers: Vec<(Change, Arc<Plan>)>,
        obstacles: &mut Obstacles,
    ) -> Result {
        for (change, plan) in blockers {
            let id = change.id;
            if let Some(known) = obstacles.stuck.get(&id) {
                return Err(known.problem.clone().into());
            }
            if self
                .finish(change, Plan::clone(&plan), Progress::default())
                .await
                .is_ok()
            {
                continue;
            }
            let Some((change, stuck)) = self.stuck(id, &plan).await? else {
                continue;
            };
            let config = self.store.config();
            let can_be_skipped = |key| {
                config
                    .database(key)
                    .is_ok_and(|database| database.purpose != Purpose::Production)
            };
            for hindrance in change
                .waits_for
                .iter()
                .filter(|own| request.goes_around_databases && can_be_skipped(&own.database))
            {
                obstacles
                    .down
                    .insert(hindrance.database.clone(), stuck.problem.clone());
            }
            obstacles.stuck.insert(id, Arc::new(stuck));
        }
        Ok(())
    }

    async fn record<T: Send>(
        &self,
        request: &Request,
        first: Deliberation<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        let locked = self.store.registration().lock().await?;
        match self.record_locked(&locked, request, first, rule).await {
            Ok(recorded) => {
                locked.commit().await?;
                self.store.refresh().await?;
                Ok(recorded)
            }
            Err(error) => locked.rollback().await.and(Err(error)),
        }
    }

    async fn record_locked<T: Send>(
        &self,
        locked: &Locked,
        request: &Request,
        mut decided: Deliberation<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        request.must_be_no_repeat(locked).await?;
        if locked.installation().await?.revision != decided.revision {
            let obstacles = std::mem::take(&mut decided.obstacles);
            drop(decided);
            decided = deliberate(&self.store, locked, obstacles, rule).await?;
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
            let is_altered = |edit: &Edit| {
                change.holds_up(edit) && edit.database().is_some_and(|key| altered.contains(key))
            };
            plan.edits().any(is_altered)
                || !is_avoided
                    && change
                        .unsettles(plan)
                        .any(|question| decided.read.contains(&question))
        });
        if !blockers.is_empty() {
            return Ok(Recorded::Blocked(blockers));
        }

        let (answer, mut plan) = decided.ruling?;
        request.admit(&mut plan)?;
        if plan.is_empty() {
            return Ok(Recorded::Settled(Applied::nothing(answer, plan)));
        }
        let keys = locked.new_user_keys(&plan).await?;
        plan.assign(&keys);
        let change = locked.record_pending(&request.change, &plan).await?;
        if !plan.databases().is_empty() {
            return Ok(Recorded::Pending(answer, plan, change, keys));
        }
        request.beside.spend(locked).await?;
        finish::complete(locked, &change, &mut plan).await?;
        request.beside.write(&self.store, locked, &plan).await?;
        Ok(Recorded::Settled(Applied {
            answer,
            plan: Arc::new(plan),
            change: Some(change),
            keys,
        }))
    }
}

/// Those that are removed, or used in another way afterwards. A change that is pending there ends first.
fn altered_databases(plan: &Plan) -> BTreeSet<DatabaseKey> {
    let altered = plan.edits().filter_map(|edit| match edit {
        Edit::Database(diff) => diff
            .before
            .as_ref()
            .filter(|old| diff.after.as_ref().is_none_or(|new| !old.is_used_as(new))),
        _ => None,
    });
    altered.map(|database| database.key.clone()).collect()
}

fn left_pending(error: Error) -> Error {
    let what = error
        .0
        .outage
        .as_deref()
        .map_or_else(|| error.to_string(), Outage::headline);
    let message = format!("{what} The change is recorded, and will be finished when it is back.");
    Error::new(error.code(), message)
}
