//! A plan's edits, made in one transaction, and read back.

mod in_use;
mod moves;
mod read_back;

use std::{collections::BTreeMap, sync::Arc};

use rules::{Database, Diff, Edit, ErrorCode, Labor, LaborField, Problem};

use super::{
    Phase, decode,
    encode::Encoder,
    engine::{Cause, Cell, Cells, Fault, Layout, Transaction, Wanted},
    resolve, table_facts,
};
use crate::{progress::Progress, store::connection::BATCH};

/// Values in one statement, well below any engine's limit.
const MAX_CELLS: usize = 20_000;

pub enum WriteError {
    Refused(Problem),
    Failed(Fault),
}

impl WriteError {
    /// An outage is never a refusal: the change stays pending, and is tried again.
    pub fn judge(database: &Database, fault: Fault, table: &str) -> Self {
        if !fault.is_refusal() {
            return Self::Failed(fault);
        }
        tracing::info!(database = %database.key, cause = %fault, "an entity database refused a change");
        let (name, why) = (&database.name, fault.sentence().unwrap_or_default());
        let breaks = |what| {
            format!(
                "This would break {what} of the table {table} in {name}, so nothing was changed."
            )
        };
        Self::Refused(match fault.cause {
            Cause::Unique => Problem::new(ErrorCode::AlreadyExists, breaks("a unique constraint")),
            Cause::ForeignKey => Problem::new(ErrorCode::InUse, breaks("a foreign key")),
            Cause::Right => Problem::new(
                ErrorCode::Forbidden,
                format!("Nothing was changed in {name}. {why}"),
            ),
            Cause::Unusable => Problem::invalid(format!("Nothing was changed in {name}. {why}")),
            _ => Problem::invalid(format!("{} {why}", breaks("a rule"))),
        })
    }
}

impl From<Problem> for WriteError {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

#[derive(Default)]
pub struct Written {
    /// Each new Labor's stand-in key and real key.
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
        let layout = Arc::new(
            resolve::layout(self.db, self.database)
                .await
                .map_err(self.in_labors())?,
        );
        let (mut diffs, mut moves) = (Vec::new(), Vec::new());
        for edit in edits {
            match edit {
                Edit::Labor(diff) => diffs.push(&**diff),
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
        let stand_ins = diffs
            .iter()
            .filter_map(|diff| diff.after.as_ref())
            .filter(|new| new.key().is_placeholder());
        let keys = stand_ins
            .filter_map(|new| Some((new.labor_pk, *keys.get(&new.labor_pk)?)))
            .collect();
        Ok(Written { keys, rewritten })
    }

    fn in_labors(&self) -> impl Fn(Fault) -> WriteError + '_ {
        |fault| WriteError::judge(self.database, fault, &self.database.map().name)
    }

    fn stale(&self, what: &str) -> WriteError {
        let name = &self.database.name;
        Problem::stale(format!(
            "{what} in {name} was changed by another program just now. Try again."
        ))
        .into()
    }

    /// `what` completes "The database".
    fn dropped(&self, what: &str) -> WriteError {
        let name = &self.database.name;
        Problem::invalid(format!(
            "{name} {what}, as a trigger or a policy can, so nothing was changed."
        ))
        .into()
    }

    async fn labors(
        &self,
        layout: &Arc<Layout>,
        keys: &[i64],
    ) -> Result<BTreeMap<i64, Labor>, WriteError> {
        let mut labors = BTreeMap::new();
        for row in self
            .db
            .rows(layout, Wanted::Keys(keys))
            .await
            .map_err(self.in_labors())?
        {
            let key = row.key;
            if labors
                .insert(key, decode::labor(&self.database.key, layout, row))
                .is_some()
            {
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
            .filter_map(|diff| diff.before.as_ref())
            .collect();
        for batch in expected.chunks(BATCH) {
            let keys: Vec<i64> = batch.iter().map(|labor| labor.labor_pk).collect();
            let now = self.labors(layout, &keys).await?;
            if batch
                .iter()
                .any(|labor| now.get(&labor.labor_pk) != Some(labor))
            {
                return Err(self.stale("A Labor"));
            }
        }
        Ok(())
    }

    /// Deletions first and creations last, so that a Labor ID is free before it is taken. Returns the key that
    /// each new row got.
    async fn write_labors(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
    ) -> Result<BTreeMap<i64, i64>, WriteError> {
        let (mut gone, mut edited, mut new) = (Vec::new(), Vec::new(), Vec::new());
        for diff in diffs {
            match (&diff.before, &diff.after) {
                (Some(old), None) => gone.push(old.labor_pk),
                (Some(old), Some(labor)) => edited.push((old, labor)),
                (None, labor) => new.extend(labor),
            }
        }
        for batch in gone.chunks(BATCH) {
            self.db
                .delete(layout, batch)
                .await
                .map_err(self.in_labors())?;
            self.progress.advance(batch.len());
        }
        let encoder = table_facts::encoder(self.db, &self.database.key, layout)
            .await
            .map_err(self.in_labors())?;
        self.update(&encoder, &edited).await?;
        if !new.is_empty() && layout.template_key.is_some() && encoder.template.is_none() {
            let message = format!(
                "The template row of {} is gone, so no Labor can be created.",
                self.database.name
            );
            return Err(Problem::invalid(message).into());
        }
        self.insert(&encoder, &new).await
    }

    async fn update(
        &self,
        encoder: &Encoder<'_>,
        edited: &[(&Labor, &Labor)],
    ) -> Result<(), WriteError> {
        let layout = encoder.layout;
        let is_unique = |field| {
            layout
                .column(field)
                .is_some_and(|column| !column.unique_indexes.is_empty())
        };
        let must_free_marks = edited.len() > 1 && LaborField::MARKS.into_iter().any(is_unique);
        let (mut first, mut then) = (Vec::new(), Vec::new());
        for (old, new) in edited {
            // Under a unique index, a User's marks must leave one row before they reach another.
            let are_leaving = (&old.user_guid, old.member_id) != (&new.user_guid, new.member_id);
            let between = if must_free_marks && are_leaving {
                (*old).clone().unmarked()
            } else {
                (*old).clone()
            };
            first.push((old.labor_pk, encoder.changed(old, &between)?));
            then.push((old.labor_pk, encoder.changed(&between, new)?));
        }
        for (index, (key, cells)) in first.into_iter().chain(then).enumerate() {
            if !cells.is_empty() {
                self.db
                    .update(layout, key, &cells)
                    .await
                    .map_err(self.in_labors())?;
            }
            self.progress.advance(usize::from(index >= edited.len()));
        }
        Ok(())
    }

    async fn insert(
        &self,
        encoder: &Encoder<'_>,
        new: &[&Labor],
    ) -> Result<BTreeMap<i64, i64>, WriteError> {
        let (layout, mut keys) = (encoder.layout, BTreeMap::new());
        let mut spare_keys = if new.is_empty() {
            None
        } else {
            self.spare_keys(layout).await?
        };
        // Rows come back in any order, so many at once are told apart by IDs that nothing can have rewritten.
        let may_batch = !layout.table.has_triggers && layout.column(LaborField::LaborId).is_some();
        for labors in new.chunks(if may_batch {
            BATCH.min(MAX_CELLS / layout.table.columns.len())
        } else {
            1
        }) {
            let mut rows = Vec::new();
            for labor in labors {
                // A deletion that is undone brings the row back under its old key, which nothing else can have.
                let own = Some(labor.labor_pk).filter(|_| !labor.key().is_placeholder());
                let key = own.or_else(|| spare_keys.as_mut()?.next());
                let mut cells = encoder.new_row(labor)?;
                cells.extend(key.map(|key| (&layout.key, Cell::Text(Some(key.to_string())))));
                rows.push(cells);
            }
            let same_columns = |a: &Cells, b: &Cells| {
                a.iter()
                    .map(|cell| &cell.0.name)
                    .eq(b.iter().map(|cell| &cell.0.name))
            };
            let mut stored = BTreeMap::new();
            for alike in rows.chunk_by(same_columns) {
                let inserted = self
                    .db
                    .insert(layout, alike)
                    .await
                    .map_err(self.in_labors())?
                    .into_iter();
                stored.extend(
                    inserted.map(|(key, id)| (decode::trimmed(id).unwrap_or_default(), key)),
                );
            }
            for labor in labors {
                let only = stored.values().next().filter(|_| labors.len() == 1);
                let key = only.or(stored.get(labor.labor_id.as_str().trim_matches(' ')));
                keys.insert(
                    labor.labor_pk,
                    *key.ok_or_else(|| self.dropped("dropped the new row"))?,
                );
            }
            self.progress.advance(labors.len());
        }
        Ok(keys)
    }

    /// Keys for a trial's rows. A rollback does not give back those that it draws from a sequence.
    async fn spare_keys(
        &self,
        layout: &Layout,
    ) -> Result<Option<std::ops::RangeFrom<i64>>, WriteError> {
        const CLEAR_OF_OTHERS: i64 = 1000;
        let key = &layout.key;
        if self.phase != Phase::Trial || !key.has_default || !key.may_insert || key.is_computed {
            return Ok(None);
        }
        let highest = self
            .db
            .highest(&layout.table, key, i64::MAX / 2)
            .await
            .map_err(self.in_labors())?;
        Ok(Some(highest.max(0) + CLEAR_OF_OTHERS..))
    }
}
