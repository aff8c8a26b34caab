//! Runs a rule again and again, loading what it asks for, until it has an answer.

use std::collections::{BTreeMap, BTreeSet};

use chrono::Utc;
use rules::{
    DatabaseKey, Draft, ErrorCode, Facts, Halt, Obstacles, Outage, Plan, Problem, Question, Ruling,
};
use tokio::sync::Semaphore;

use super::load::load;
use crate::{
    Result,
    store::{Registration, Store},
};

pub type Rule<'a, T> = &'a (dyn Fn(&mut Draft) -> Ruling<T> + Sync);

/// A rule that has asked this many questions of one kind is given the whole table.
const NARROW_QUESTIONS: usize = 30;

/// Whole tables can take hundreds of megabytes, so only this many rules have them at once.
static WHOLE_TABLES: Semaphore = Semaphore::const_new(2);

pub(super) struct Decided<T> {
    pub ruling: Result<(T, Plan)>,
    /// The journal's revision before anything was read.
    pub revision: i64,
    pub read: BTreeSet<Question>,
    pub obstacles: Obstacles,
}

pub(super) async fn decide<T>(
    store: &Store,
    registration: &Registration,
    obstacles: Obstacles,
    rule: Rule<'_, T>,
) -> Result<Decided<T>> {
    let revision = store.refresh_from(registration).await?;
    // Declared first, so that it is given back after the facts are freed.
    let mut _turn = None;
    let mut facts = Facts::new((*store.config()).clone(), Utc::now());
    facts.obstacles = obstacles;
    let mut asked = BTreeMap::<Question, usize>::new();
    let mut has_whole_tables = false;
    let ruling = loop {
        let question = match run_rule(&facts, rule, has_whole_tables) {
            Ok(decided) => break Ok(decided),
            Err(Halt::Problem(problem) | Halt::Blocked(problem)) => break Err(problem.into()),
            Err(Halt::Unavailable(key)) => break Err(why_unavailable(&facts, &key).into()),
            Err(Halt::Need(question)) => question,
        };

        let times = asked.entry(question.widest()).or_default();
        *times += 1;
        let question = if *times > NARROW_QUESTIONS {
            question.widest()
        } else {
            question
        };
        if !has_whole_tables && question.is_for_a_whole_table() {
            has_whole_tables = true;
            // Under the journal's lock there is only one, and sign-ins are waiting for it.
            if !registration.is_locked() {
                _turn = WHOLE_TABLES.acquire().await.ok();
            }
        }

        let loaded = load(store, registration, &question, &mut facts).await;
        match (loaded, question.database()) {
            (Ok(()), _) => facts.mark_answered(question),
            (Err(error), Some(database)) if error.code() == ErrorCode::DatabaseUnavailable => {
                facts.obstacles.down.insert(database.clone(), error.0);
            }
            (Err(error), _) => return Err(error),
        }
    };
    Ok(Decided {
        ruling,
        revision,
        read: facts.read(),
        obstacles: facts.obstacles,
    })
}

fn run_rule<T>(facts: &Facts, rule: Rule<'_, T>, has_whole_tables: bool) -> Ruling<(T, Plan)> {
    let run = || rules::planning::decide(facts, rule);
    // On whole tables a rule can take seconds, and other requests must not wait behind it.
    if has_whole_tables {
        tokio::task::block_in_place(run)
    } else {
        run()
    }
}

fn why_unavailable(facts: &Facts, database: &DatabaseKey) -> Problem {
    match facts.obstacles.down.get(database) {
        Some(cause) => cause.clone(),
        None => Outage::unreachable(&facts.config.database_name(database)).into(),
    }
}
