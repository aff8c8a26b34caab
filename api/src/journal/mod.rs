//! The one road by which anything changes: load facts, decide, record, apply.
//!
//! A change is whole or absent after a crash or an outage at any point, and concurrent changes end as some
//! serial order would, across instances too. `docs/architecture.md` has the protocol.

mod deliberate;
mod events;
mod finish;

use std::{collections::BTreeSet, sync::Arc};

use rules::{DatabaseKey, Draft, Edit, ErrorCode, NewKeys, Plan, Problem, Role, Ruling, SecretName};
use tokio::sync::Mutex;

pub use deliberate::Rule;

use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, NewChange, Registration, Store},
};
use deliberate::{Deliberation, deliberate};

/// How often to decide again when another program keeps editing the same rows.
const TRIES: usize = 3;

#[derive(Clone)]
pub struct Journal {
    store: Store,
    /// This process queues here for the lock, in order, and without holding connections.
    turn: Arc<Mutex<()>>,
    /// Only to save work: the timer need not join in on a long import that this process is finishing.
    finishing: Arc<std::sync::Mutex<BTreeSet<i64>>>,
}

pub struct Request {
    pub change: NewChange,
    /// What the caller may do. It is judged against the plan.
    pub role: Role,
    pub dry_run: bool,
    pub fingerprint: Option<String>,
    /// Stored with the change, and no part of its plan.
    pub secrets: Vec<(SecretName, Option<String>)>,
    pub progress: Progress,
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
        Applied { answer: convert(self.answer), plan: self.plan, change: self.change, keys: self.keys }
    }

    fn nothing(answer: T, plan: Plan) -> Self {
        Self { answer, plan: Arc::new(plan), change: None, keys: NewKeys::default() }
    }
}

enum Recorded<T> {
    Settled(Applied<T>),
    Pending(T, Plan, Change, NewKeys),
    /// These changes, still pending, affect what the decision read.
    Blocked(Vec<(Change, Plan)>),
}

impl Journal {
    pub fn new(store: Store) -> Self {
        Self { store, turn: Arc::default(), finishing: Arc::default() }
    }

    /// Runs a rule on the world as it is. Writes nothing, and waits for no lock.
    pub async fn ask<T: Send>(&self, rule: impl Fn(&mut Draft) -> Ruling<T> + Sync) -> Result<(T, Plan)> {
        Box::pin(deliberate(&self.store, self.store.registration(), &BTreeSet::new(), &rule)).await?.ruling
    }

    /// Decides, and applies the plan. `is_final` says which answers with an empty plan need no lock: any
    /// other may come from seeing half of someone else's change, and is checked first.
    pub async fn run<T: Send>(
        &self,
        request: &Request,
        rule: Rule<'_, T>,
        is_final: fn(&T) -> bool,
    ) -> Result<Applied<T>> {
        let (mut down, mut tries) = (BTreeSet::new(), 0);
        let mut stuck = BTreeSet::new();
        loop {
            request.progress.begin("Working out the plan", None);
            let first = deliberate(&self.store, self.store.registration(), &down, rule).await?;
            if request.dry_run
                || first.ruling.as_ref().is_ok_and(|(answer, plan)| plan.is_empty() && is_final(answer))
            {
                let (answer, plan) = first.ruling?;
                request.allows(&plan)?;
                self.trial(&plan).await?;
                return Ok(Applied::nothing(answer, plan));
            }
            request.progress.begin("Recording the change", None);
            match self.record(request, first, rule).await? {
                Recorded::Settled(applied) => return Ok(applied),
                Recorded::Pending(answer, plan, change, mut keys) => {
                    tries += 1;
                    match self.finish_detached(change.clone(), plan, request.progress.clone()).await {
                        Ok(Ok((plan, labors))) => {
                            keys.labors = labors.labors;
                            return Ok(Applied { answer, plan: Arc::new(plan), change: Some(change), keys });
                        }
                        Ok(Err(refusal)) if refusal.code == ErrorCode::Stale && tries < TRIES => {}
                        Ok(Err(refusal)) => return Err(refusal.into()),
                        Err(outage) => return Err(left_pending(outage)),
                    }
                }
                Recorded::Blocked(blockers) => {
                    for (change, plan) in blockers {
                        let databases = plan.databases();
                        if let Err(outage) =
                            self.finish_detached(change.clone(), plan, Progress::default()).await
                        {
                            // The rule may manage without those databases, as a sign-in does without `test`.
                            if !stuck.insert(change.id) {
                                return Err(outage);
                            }
                            down.extend(databases);
                        }
                    }
                }
            }
        }
    }

    async fn record<T: Send>(
        &self,
        request: &Request,
        first: Deliberation<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        let _turn = self.turn.lock().await;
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
        locked: &Registration,
        request: &Request,
        mut decided: Deliberation<T>,
        rule: Rule<'_, T>,
    ) -> Result<Recorded<T>> {
        if locked.installation().await?.revision != decided.revision {
            let down = std::mem::take(&mut decided.down);
            drop(decided);
            decided = deliberate(&self.store, locked, &down, rule).await?;
        }
        let removed = decided.ruling.as_ref().map(|(_, plan)| removed_databases(plan)).unwrap_or_default();
        let mut blockers = Vec::new();
        for change in locked.pending_changes().await? {
            let plan = locked.whole_plan(&change).await?;
            if plan.unsettles(&decided.read) || !plan.databases().is_disjoint(&removed) {
                blockers.push((change, plan));
            }
        }
        if !blockers.is_empty() {
            return Ok(Recorded::Blocked(blockers));
        }

        let (answer, mut plan) = decided.ruling?;
        request.allows(&plan)?;
        if plan.is_empty() {
            return Ok(Recorded::Settled(Applied::nothing(answer, plan)));
        }
        let keys = locked.new_user_keys(&plan).await?;
        plan.assign(&keys);
        let change = locked.record_pending(&request.change, &plan).await?;
        if !plan.databases().is_empty() {
            return Ok(Recorded::Pending(answer, plan, change, keys));
        }
        finish::complete(locked, &change, &plan).await?;
        for (name, value) in &request.secrets {
            locked.write_secret(&self.store.seal(name, value.as_deref())?).await?;
        }
        Ok(Recorded::Settled(Applied { answer, plan: Arc::new(plan), change: Some(change), keys }))
    }

    /// Only the entity database knows whether its unique constraints let work move.
    async fn trial(&self, plan: &Plan) -> Result {
        let moves = plan.edits().filter(|edit| matches!(edit, Edit::Work(_)));
        for database in moves.filter_map(Edit::database).collect::<BTreeSet<_>>() {
            self.store.entity(database)?.trial(&finish::edits_in(plan, database)).await?;
        }
        Ok(())
    }
}

impl Request {
    fn allows(&self, plan: &Plan) -> Result {
        if self.role < plan.role {
            let message = "This touches the configuration or a staff account, so it takes an administrator.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        if self.fingerprint.as_ref().is_some_and(|previewed| *previewed != plan.fingerprint) {
            let message = "Things have changed since the preview, and so has the plan. Preview it again.";
            return Err(Problem::stale(message).at("options.fingerprint").into());
        }
        Ok(())
    }
}

fn removed_databases(plan: &Plan) -> BTreeSet<DatabaseKey> {
    let removed = plan.edits().filter_map(|edit| match edit {
        Edit::Database(diff) if diff.after.is_none() => diff.before.as_ref(),
        _ => None,
    });
    removed.map(|database| database.key.clone()).collect()
}

fn left_pending(outage: Error) -> Error {
    let sentence = outage.0.message.split_inclusive('.').next().unwrap_or_default();
    Error::new(
        outage.code(),
        format!("{sentence} The change is recorded, and will be finished when it is back."),
    )
}
