//! The one road by which anything changes: load facts, decide, record, apply.
//!
//! A change is whole or absent after a crash or an outage at any point, and concurrent changes end
//! as some serial order would, across instances too. `docs/architecture.md` has the protocol.

mod aftermath;
mod decide;
mod erasure;
mod events;
mod finish;
mod load;
mod pending;
mod record;
mod request;
mod take_back;
mod trial;

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
    time::Instant,
};

use rules::{
    Config, DatabaseKey, Draft, ErrorCode, NewKeys, Obstacles, Outage, Plan, Purpose, Ruling,
};

pub use decide::Rule;
pub use pending::not_pending;
pub use request::{BesidePlan, Request, dead_link};

use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, Store},
};
use decide::decide;
use record::Recorded;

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

    fn without_change(answer: T, plan: Plan) -> Self {
        Self {
            answer,
            plan: Arc::new(plan),
            change: None,
            keys: NewKeys::default(),
        }
    }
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
        let registration = self.store.registration();
        let deciding = Box::pin(decide(
            &self.store,
            registration,
            Obstacles::default(),
            &rule,
        ));
        deciding.await?.ruling
    }

    /// Decides, and applies the plan. `is_final` says which answers with an empty plan need no
    /// lock: any other may come from seeing half of someone else's change, and is checked first.
    pub async fn run<T: Send>(
        &self,
        request: &Request,
        rule: Rule<'_, T>,
        is_final: fn(&T) -> bool,
    ) -> Result<Applied<T>> {
        request.must_be_no_repeat(self.store.registration()).await?;
        let mut obstacles = Obstacles::default();
        loop {
            let attempt = Box::pin(self.attempt(request, rule, is_final, obstacles.clone()));
            let problem = match attempt.await {
                Ok(applied) => return Ok(applied),
                Err(Error(problem)) => problem,
            };

            // The next attempt does without the database that refused.
            let database = match &problem.database {
                Some(database) if request.goes_around_databases => database.clone(),
                _ => return Err(problem.into()),
            };
            if obstacles.refusing.contains_key(&database) {
                return Err(problem.into());
            }
            obstacles.refusing.insert(database, problem);
        }
    }

    async fn attempt<T: Send>(
        &self,
        request: &Request,
        rule: Rule<'_, T>,
        is_final: fn(&T) -> bool,
        mut obstacles: Obstacles,
    ) -> Result<Applied<T>> {
        let registration = self.store.registration();
        let since = Instant::now();
        let mut tries = 0;
        loop {
            request.progress.begin("Working out the plan", None);
            let first = decide(&self.store, registration, obstacles.clone(), rule).await?;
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
                return Ok(Applied::without_change(answer, plan));
            }
            request.progress.begin("Recording the change", None);
            match self.record(request, first, rule).await? {
                Recorded::Settled(applied) => return Ok(applied),
                Recorded::Pending {
                    answer,
                    plan,
                    change,
                    mut keys,
                } => {
                    tries += 1;
                    let finishing = self.finish(change.clone(), plan, request.progress.clone());
                    match finishing.await {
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
                Recorded::Blocked(blockers) => {
                    self.finish_blockers(request, blockers, &mut obstacles)
                        .await?;
                }
            }
        }
    }

    /// Finishes the changes that are in the way. The rule then has to do without the records of any
    /// that is stuck.
    async fn finish_blockers(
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
            let finishing = self.finish(change, Plan::clone(&plan), Progress::default());
            if finishing.await.is_ok() {
                continue;
            }
            let Some((change, stuck)) = self.stuck(id, &plan).await? else {
                continue;
            };

            let config = self.store.config();
            for hindrance in change.waits_for {
                if request.goes_around_databases && can_be_skipped(&config, &hindrance.database) {
                    obstacles
                        .down
                        .insert(hindrance.database, stuck.problem.clone());
                }
            }
            obstacles.stuck.insert(id, Arc::new(stuck));
        }
        Ok(())
    }
}

/// Whether it is a test or training database.
fn can_be_skipped(config: &Config, key: &DatabaseKey) -> bool {
    config
        .database(key)
        .is_ok_and(|database| database.purpose != Purpose::Production)
}

fn left_pending(error: Error) -> Error {
    let outage = error.0.outage.as_deref();
    let what = outage.map_or_else(|| error.to_string(), Outage::headline);
    let message = format!("{what} The change is recorded, and will be finished when it is back.");
    Error::new(error.code(), message)
}
