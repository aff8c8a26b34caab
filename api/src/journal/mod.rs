//! The one road by which anything changes: load facts, decide, record, apply.
//!
//! A change is whole or absent after a crash or an outage at any point, and concurrent changes end as some
//! serial order would, across instances too. `docs/architecture.md` has the protocol.

mod deliberate;
mod events;
mod finish;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use rules::{
    DatabaseKey, Draft, Edit, ErrorCode, NewKeys, Notice, Obstacles, Plan, Problem, Role, Ruling, SecretName,
};
use tokio::sync::Mutex;
use uuid::Uuid;

pub use deliberate::Rule;

use crate::{
    Error, Result,
    progress::Progress,
    store::{Change, NewChange, Registration, Store},
};
use deliberate::{Deliberation, deliberate};

/// How often to decide again when another program keeps editing the same rows.
const TRIES: usize = 3;
/// A preview tries up to this many edits in an entity database. More would hold its locks for too long.
const MOST_TRIED: usize = 1000;

#[derive(Clone)]
pub struct Journal {
    store: Store,
    /// This process queues here for the lock, in order, and without holding connections.
    turn: Arc<Mutex<()>>,
    /// Only to save work: the timer need not join in on a long import that this process is finishing.
    finishing: Arc<std::sync::Mutex<BTreeSet<i64>>>,
    /// Why this process last failed to finish each pending change.
    hindrances: Arc<std::sync::Mutex<BTreeMap<i64, String>>>,
}

pub struct Request {
    pub change: NewChange,
    /// What the caller may do. It is judged against the plan.
    pub role: Role,
    pub dry_run: bool,
    pub fingerprint: Option<String>,
    /// Stored with the change, and no part of its plan.
    pub secrets: Vec<(SecretName, Option<String>)>,
    /// What was learned outside the rule, and belongs with its plan.
    pub warnings: Vec<Notice>,
    /// Whether the rule is run again when an entity database refuses its plan, to do without that database.
    pub goes_around_refusals: bool,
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
        Self { store, turn: Arc::default(), finishing: Arc::default(), hindrances: Arc::default() }
    }

    /// Runs a rule on the world as it is. Writes nothing, and waits for no lock.
    pub async fn ask<T: Send>(&self, rule: impl Fn(&mut Draft) -> Ruling<T> + Sync) -> Result<(T, Plan)> {
        Box::pin(deliberate(&self.store, self.store.registration(), Obstacles::default(), &rule))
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
        let mut obstacles = Obstacles::default();
        loop {
            let error = match self.attempt(request, rule, is_final, obstacles.clone()).await {
                Ok(applied) => return Ok(applied),
                Err(error) => error,
            };
            let database = error.0.database.clone().filter(|_| request.goes_around_refusals);
            if database.is_none_or(|database| obstacles.refusing.insert(database, error.0.clone()).is_some())
            {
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
        let (mut stuck, mut tries) = (BTreeSet::new(), 0);
        loop {
            request.progress.begin("Working out the plan", None);
            let first = deliberate(&self.store, self.store.registration(), obstacles.clone(), rule).await?;
            if request.dry_run
                || first.ruling.as_ref().is_ok_and(|(answer, plan)| plan.is_empty() && is_final(answer))
            {
                let (answer, mut plan) = first.ruling?;
                request.admit(&mut plan)?;
                self.must_take_receipts(&plan).await?;
                self.trial(&plan).await?;
                return Ok(Applied::nothing(answer, plan));
            }
            if let Ok((_, plan)) = &first.ruling {
                self.must_take_receipts(plan).await?;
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
                            let config = self.store.config();
                            let unavailable = |key| Problem::unavailable(&config.database_name(key));
                            obstacles
                                .down
                                .extend(databases.iter().map(|key| (key.clone(), unavailable(key))));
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
            let obstacles = std::mem::take(&mut decided.obstacles);
            drop(decided);
            decided = deliberate(&self.store, locked, obstacles, rule).await?;
        }
        let altered = decided.ruling.as_ref().map(|(_, plan)| altered_databases(plan)).unwrap_or_default();
        let mut blockers = Vec::new();
        for change in locked.pending_changes().await? {
            let plan = locked.whole_plan(&change).await?;
            if plan.unsettles(&decided.read) || !plan.databases().is_disjoint(&altered) {
                blockers.push((change, plan));
            }
        }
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
        finish::complete(locked, &change, &plan).await?;
        for (name, value) in &request.secrets {
            locked.write_secret(&self.store.seal(name, value.as_deref())?).await?;
        }
        Ok(Recorded::Settled(Applied { answer, plan: Arc::new(plan), change: Some(change), keys }))
    }

    /// A database that is down passes: whether the change waits for it is decided when it is applied.
    async fn must_take_receipts(&self, plan: &Plan) -> Result {
        for database in plan.databases() {
            match self.store.entity(&database)?.must_take_receipts().await {
                Err(error) if error.code() != ErrorCode::DatabaseUnavailable => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// Only an entity database knows whether its constraints and triggers allow a change.
    async fn trial(&self, plan: &Plan) -> Result {
        let moves_work = |edits: &[&Edit]| edits.iter().any(|edit| matches!(edit, Edit::Work(_)));
        let mut databases = plan.databases();
        databases.retain(|database| {
            let edits = finish::edits_in(plan, database);
            edits.len() <= MOST_TRIED || moves_work(&edits)
        });
        if databases.is_empty() {
            return Ok(());
        }
        // With the keys that new Users would get now, since a stand-in does not fit every column.
        let next = self.store.registration().installation().await?.next_member_id;
        let mut numbered = plan.clone();
        numbered.assign(&plan.number_users(next, Uuid::new_v4).0);
        for database in databases {
            let edits = finish::edits_in(&numbered, &database);
            // Another program's lock or edit says nothing of the plan, but a merge is never previewed untried.
            match self.store.entity(&database)?.trial(&edits).await {
                Err(error)
                    if !moves_work(&edits)
                        && [ErrorCode::DatabaseUnavailable, ErrorCode::Stale].contains(&error.code()) => {}
                tried => tried?,
            }
        }
        Ok(())
    }
}

impl Request {
    /// Refuses a plan that is not the caller's to apply, and adds the request's warnings to any other.
    fn admit(&self, plan: &mut Plan) -> Result {
        if self.role < plan.role {
            let message = "This touches the configuration or a staff account, so it takes an administrator.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        if self.fingerprint.as_ref().is_some_and(|previewed| *previewed != plan.fingerprint) {
            let message = "Things have changed since the preview, and so has the plan. Preview it again.";
            return Err(Problem::stale(message).at("options.fingerprint").into());
        }
        plan.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(())
    }
}

/// Those that are removed, or used in another way afterwards. A change that is pending there ends first.
fn altered_databases(plan: &Plan) -> BTreeSet<DatabaseKey> {
    let altered = plan.edits().filter_map(|edit| match edit {
        Edit::Database(diff) => {
            diff.before.as_ref().filter(|old| diff.after.as_ref().is_none_or(|new| !old.is_used_as(new)))
        }
        _ => None,
    });
    altered.map(|database| database.key.clone()).collect()
}

fn left_pending(outage: Error) -> Error {
    let sentence = outage.0.message.split_inclusive('.').next().unwrap_or_default();
    Error::new(
        outage.code(),
        format!("{sentence} The change is recorded, and will be finished when it is back."),
    )
}
