//! A plan's edits, made in one transaction, and read back.

mod error;
mod in_use;
mod labors;
mod moves;
mod read_back;

use std::{collections::BTreeMap, sync::Arc};

use rules::{Database, Diff, Edit, Labor, Problem};

pub use error::WriteError;

use super::{
    Phase, decode,
    engine::{Fault, Layout, Transaction, Wanted},
    resolve,
    work::{self, Sources},
};
use crate::{progress::Progress, store::connection::BATCH};

#[derive(Default)]
pub struct Written {
    /// Each new Labor's placeholder key and real key.
    pub keys: Vec<(i64, i64)>,
    /// The rows that were stored otherwise than planned.
    pub rewritten: Vec<Labor>,
}

pub struct Writer<'a> {
    db: &'a dyn Transaction,
    database: &'a Database,
    phase: Phase,
    progress: &'a Progress,
}

impl<'a> Writer<'a> {
    pub fn new(
        db: &'a dyn Transaction,
        database: &'a Database,
        phase: Phase,
        progress: &'a Progress,
    ) -> Self {
        Self {
            db,
            database,
            phase,
            progress,
        }
    }

    pub async fn write(&self, edits: &[&Edit]) -> Result<Written, WriteError> {
        let layout = self.layout().await?;
        let mut diffs = Vec::new();
        let mut moves = Vec::new();
        for edit in edits {
            match edit {
                Edit::Labor(diff) => diffs.push(diff),
                Edit::Work(moved) => moves.push(&**moved),
                _ => {}
            }
        }

        if !self.phase.is_backwards() {
            self.must_be_as_planned(&layout, &diffs).await?;
        }
        if !moves.is_empty() {
            self.move_work(&layout, &moves).await?;
        }
        self.must_delete_no_work(&layout, &diffs).await?;
        let keys = self.write_labors(&layout, &diffs).await?;
        let rewritten = self.read_back(&layout, &diffs, &keys).await?;

        let keys = diffs
            .iter()
            .filter_map(|diff| diff.after.as_deref())
            .filter(|new| new.key().is_placeholder())
            .filter_map(|new| Some((new.labor_pk, *keys.get(&new.labor_pk)?)))
            .collect();
        Ok(Written { keys, rewritten })
    }

    /// As the catalog is in this transaction.
    async fn layout(&self) -> Result<Arc<Layout>, WriteError> {
        let layout = resolve::layout(self.db, self.database).await;
        layout.map(Arc::new).map_err(self.labor_table_error())
    }

    async fn work_sources(&self, layout: &Layout) -> Result<Sources, WriteError> {
        work::sources(self.db, layout, self.database)
            .await
            .map_err(self.labor_table_error())
    }

    fn labor_table_error(&self) -> impl Fn(Fault) -> WriteError + '_ {
        |fault| WriteError::from_fault(self.database, fault, &self.database.map().name)
    }

    fn stale(&self, what: &str) -> WriteError {
        let name = &self.database.name;
        let message =
            format!("{what} in {name} was changed by another program just now. Try again.");
        Problem::stale(message).into()
    }

    /// `what` completes "The database".
    fn dropped(&self, what: &str) -> WriteError {
        let name = &self.database.name;
        let message =
            format!("{name} {what}, as a trigger or a policy can, so nothing was changed.");
        Problem::invalid(message).into()
    }

    async fn labors(
        &self,
        layout: &Arc<Layout>,
        keys: &[i64],
    ) -> Result<BTreeMap<i64, Labor>, WriteError> {
        let rows = self.db.rows(layout, Wanted::Keys(keys)).await;
        let rows = rows.map_err(self.labor_table_error())?;

        let mut labors = BTreeMap::new();
        for row in rows {
            let key = row.key;
            let labor = decode::labor(&self.database.key, layout, row);
            if labors.insert(key, labor).is_some() {
                let message = format!(
                    "Several labors in {} have the key {key}, so none is changed.",
                    self.database.name
                );
                return Err(Problem::invalid(message).into());
            }
        }
        Ok(labors)
    }

    async fn must_be_as_planned(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
    ) -> Result<(), WriteError> {
        let expected: Vec<&Labor> = diffs
            .iter()
            .filter_map(|diff| diff.before.as_deref())
            .collect();
        for batch in expected.chunks(BATCH) {
            let keys: Vec<i64> = batch.iter().map(|labor| labor.labor_pk).collect();
            let now = self.labors(layout, &keys).await?;
            let has_changed = batch
                .iter()
                .any(|labor| now.get(&labor.labor_pk) != Some(labor));
            if has_changed {
                return Err(self.stale("A Labor"));
            }
        }
        Ok(())
    }
}
