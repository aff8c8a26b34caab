//! A plan's edits, made in one transaction, and read back.

use std::{collections::BTreeMap, sync::Arc};

use rules::{Database, Diff, Edit, ErrorCode, Labor, LaborField, Problem, WorkMove, table_map::names::Parts};

use super::{
    Phase, decode,
    encode::{self, Encoder},
    engine::{Cause, Cell, Cells, Fault, Layout, Move, Transaction, Wanted, WorkSource},
    resolve, table_facts,
    template::plain,
    work,
};
use crate::{progress::Progress, store::connection::BATCH};

/// Values in one statement, well below any engine's limit.
const MAX_CELLS: usize = 20_000;

pub enum Stop {
    Refused(Problem),
    Failed(Fault),
}

impl Stop {
    /// An outage is never a refusal: the change stays pending, and is tried again.
    pub fn judge(database: &Database, fault: Fault, table: &str) -> Self {
        if !fault.is_refusal() {
            return Self::Failed(fault);
        }
        tracing::info!(database = %database.key, cause = %fault, "an entity database refused a change");
        let (name, why) = (&database.name, fault.sentence().unwrap_or_default());
        let breaks =
            |what| format!("This would break {what} of the table {table} in {name}, so nothing was changed.");
        Self::Refused(match fault.cause {
            Cause::Unique => Problem::new(ErrorCode::AlreadyExists, breaks("a unique constraint")),
            Cause::ForeignKey => Problem::new(ErrorCode::InUse, breaks("a foreign key")),
            Cause::Right => {
                Problem::new(ErrorCode::Forbidden, format!("Nothing was changed in {name}. {why}"))
            }
            Cause::Unusable => Problem::invalid(format!("Nothing was changed in {name}. {why}")),
            _ => Problem::invalid(format!("{} {why}", breaks("a rule"))),
        })
    }
}

impl From<Problem> for Stop {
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
        Self { db, database, phase, progress }
    }

    pub async fn write(&self, edits: &[&Edit]) -> Result<Written, Stop> {
        let layout = Arc::new(resolve::layout(self.db, self.database).await.map_err(self.in_labors())?);
        let (mut diffs, mut moves) = (Vec::new(), Vec::new());
        for edit in edits {
            match edit {
                Edit::Labor(diff) => diffs.push(&**diff),
                Edit::Work(moved) => moves.push(&**moved),
                _ => {}
            }
        }
        if self.phase != Phase::Reverse {
            self.must_be_as_planned(&layout, &diffs).await?;
        }
        if !moves.is_empty() {
            self.move_work(&layout, &moves).await?;
        }
        let keys = self.write_labors(&layout, &diffs).await?;
        let rewritten = self.read_back(&layout, &diffs, &keys).await?;
        let stand_ins =
            diffs.iter().filter_map(|diff| diff.after.as_ref()).filter(|new| new.key().is_placeholder());
        let keys = stand_ins.filter_map(|new| Some((new.labor_pk, *keys.get(&new.labor_pk)?))).collect();
        Ok(Written { keys, rewritten })
    }

    fn in_labors(&self) -> impl Fn(Fault) -> Stop + '_ {
        |fault| Stop::judge(self.database, fault, &self.database.map().name)
    }

    fn stale(&self, what: &str) -> Stop {
        let name = &self.database.name;
        Problem::stale(format!("{what} in {name} was changed by another program just now. Try again.")).into()
    }

    /// `what` completes "The database".
    fn dropped(&self, what: &str) -> Stop {
        let name = &self.database.name;
        Problem::invalid(format!("{name} {what}, as a trigger or a policy can, so nothing was changed."))
            .into()
    }

    async fn labors(&self, layout: &Arc<Layout>, keys: &[i64]) -> Result<BTreeMap<i64, Labor>, Stop> {
        let mut labors = BTreeMap::new();
        for row in self.db.rows(layout, Wanted::Keys(keys)).await.map_err(self.in_labors())? {
            let key = row.key;
            if labors.insert(key, decode::labor(&self.database.key, layout, row)).is_some() {
                let message = format!(
                    "Several labors in {} have the key {key}, so none is changed.",
                    self.database.name
                );
                return Err(Problem::invalid(message).into());
            }
        }
        Ok(labors)
    }

    async fn must_be_as_planned(&self, layout: &Arc<Layout>, diffs: &[&Diff<Labor>]) -> Result<(), Stop> {
        let expected: Vec<&Labor> = diffs.iter().filter_map(|diff| diff.before.as_ref()).collect();
        for batch in expected.chunks(BATCH) {
            let keys: Vec<i64> = batch.iter().map(|labor| labor.labor_pk).collect();
            let now = self.labors(layout, &keys).await?;
            if batch.iter().any(|labor| now.get(&labor.labor_pk) != Some(labor)) {
                return Err(self.stale("A Labor"));
            }
        }
        Ok(())
    }

    async fn move_work(&self, layout: &Arc<Layout>, moves: &[&WorkMove]) -> Result<(), Stop> {
        let sources = work::sources(self.db, layout, self.database).await.map_err(self.in_labors())?;
        let mut moved_in = BTreeMap::new();
        for moved in moves {
            let (column, table) = (&moved.work.column, &moved.work.column.table);
            let first_column = *moved_in.entry(table).or_insert(column);
            let is_it = |source: &&WorkSource| source.name.is_called(&column.name());
            let source = sources.work.iter().chain(&sources.excluded).find(is_it);
            let source = source.ok_or_else(|| self.stale(&format!("The table {table}")))?;
            let mut found = 0;
            for (copies, rows) in self.by_copies(layout, source, moved).await? {
                let one = Move { source, from: moved.from.pk, to: moved.to.pk, rows: &rows, copies };
                found += self
                    .db
                    .move_work(layout, &one)
                    .await
                    .map_err(|fault| Stop::judge(self.database, fault, table))?;
            }
            if self.phase == Phase::Reverse || found == moved.work.rows.len() {
                continue;
            }
            if first_column == column {
                return Err(self.stale(&format!("The work in {table}")));
            }
            // Moving one column has changed what the rows are known by, so an undo could not find them.
            let message = format!(
                "Rows of {table} refer to the duplicate in several columns, and have no key of their own to be \
                 told apart by. Give the table a primary key column, or move those rows by hand first."
            );
            return Err(Problem::invalid(message).into());
        }
        Ok(())
    }

    /// The rows, in groups that get the same copies: those that they had, or those of the Labor they go to.
    async fn by_copies<'s>(
        &self,
        layout: &Arc<Layout>,
        source: &'s WorkSource,
        moved: &WorkMove,
    ) -> Result<Vec<(Cells<'s>, Vec<String>)>, Stop> {
        if moved.restores.is_empty() {
            let mut copies = Vec::new();
            if !source.copies.is_empty() {
                let row =
                    self.db.rows(layout, Wanted::Keys(&[moved.to.pk])).await.map_err(self.in_labors())?.pop();
                let row = row.ok_or_else(|| self.stale("A Labor"))?;
                let (values, _) = decode::values(layout, row.clone());
                let labor = decode::labor(&self.database.key, layout, row);
                for (column, field) in &source.copies {
                    let value =
                        values.get(*field).map(str::to_owned).or_else(|| unmapped_copy(&labor, *field));
                    copies.push((
                        column,
                        value.map_or_else(|| encode::blank(column), |text| Cell::Text(Some(text))),
                    ));
                }
            }
            return Ok(vec![(copies, moved.work.rows.clone())]);
        }
        let mut groups = BTreeMap::<_, Vec<String>>::new();
        for (copies, row) in moved.restores.iter().zip(&moved.work.rows) {
            groups.entry(copies).or_default().push(row.clone());
        }
        let cell = |(name, value): (&String, &Option<String>)| {
            Some((source.table.column(name)?, Cell::Text(value.clone())))
        };
        Ok(groups
            .into_iter()
            .map(|(copies, rows)| (copies.iter().filter_map(cell).collect(), rows))
            .collect())
    }

    /// Deletions first and creations last, so that a Labor ID is free before it is taken. Returns the key that
    /// each new row got.
    async fn write_labors(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
    ) -> Result<BTreeMap<i64, i64>, Stop> {
        let (mut gone, mut edited, mut new) = (Vec::new(), Vec::new(), Vec::new());
        for diff in diffs {
            match (&diff.before, &diff.after) {
                (Some(old), None) => gone.push(old.labor_pk),
                (Some(old), Some(labor)) => edited.push((old, labor)),
                (None, labor) => new.extend(labor),
            }
        }
        for batch in gone.chunks(BATCH) {
            self.db.delete(layout, batch).await.map_err(self.in_labors())?;
            self.progress.advance(batch.len());
        }
        let encoder =
            table_facts::encoder(self.db, &self.database.key, layout).await.map_err(self.in_labors())?;
        self.update(&encoder, &edited).await?;
        if !new.is_empty() && layout.template_key.is_some() && encoder.template.is_none() {
            let message =
                format!("The template row of {} is gone, so no Labor can be created.", self.database.name);
            return Err(Problem::invalid(message).into());
        }
        self.insert(&encoder, &new).await
    }

    async fn update(&self, encoder: &Encoder<'_>, edited: &[(&Labor, &Labor)]) -> Result<(), Stop> {
        let layout = encoder.layout;
        let is_unique = |field| layout.column(field).is_some_and(|column| !column.unique_indexes.is_empty());
        let must_free_marks = edited.len() > 1 && LaborField::MARKS.into_iter().any(is_unique);
        let (mut first, mut then) = (Vec::new(), Vec::new());
        for (old, new) in edited {
            // Under a unique index, a User's marks must leave one row before they reach another.
            let are_leaving = (&old.user_guid, old.member_id) != (&new.user_guid, new.member_id);
            let between =
                if must_free_marks && are_leaving { (*old).clone().unmarked() } else { (*old).clone() };
            first.push((old.labor_pk, encoder.changed(old, &between)?));
            then.push((old.labor_pk, encoder.changed(&between, new)?));
        }
        for (index, (key, cells)) in first.into_iter().chain(then).enumerate() {
            if !cells.is_empty() {
                self.db.update(layout, key, &cells).await.map_err(self.in_labors())?;
            }
            self.progress.advance(usize::from(index >= edited.len()));
        }
        Ok(())
    }

    async fn insert(&self, encoder: &Encoder<'_>, new: &[&Labor]) -> Result<BTreeMap<i64, i64>, Stop> {
        let (layout, mut keys) = (encoder.layout, BTreeMap::new());
        let mut spare_keys = if new.is_empty() { None } else { self.spare_keys(layout).await? };
        // Rows come back in any order, so many at once are told apart by IDs that nothing can have rewritten.
        let may_batch = !layout.table.has_triggers && layout.column(LaborField::LaborId).is_some();
        for labors in
            new.chunks(if may_batch { BATCH.min(MAX_CELLS / layout.table.columns.len()) } else { 1 })
        {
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
                a.iter().map(|cell| &cell.0.name).eq(b.iter().map(|cell| &cell.0.name))
            };
            let mut stored = BTreeMap::new();
            for alike in rows.chunk_by(same_columns) {
                let inserted = self.db.insert(layout, alike).await.map_err(self.in_labors())?.into_iter();
                stored.extend(inserted.map(|(key, id)| (decode::trimmed(id).unwrap_or_default(), key)));
            }
            for labor in labors {
                let only = stored.values().next().filter(|_| labors.len() == 1);
                let key = only.or(stored.get(labor.labor_id.as_str().trim_matches(' ')));
                keys.insert(labor.labor_pk, *key.ok_or_else(|| self.dropped("dropped the new row"))?);
            }
            self.progress.advance(labors.len());
        }
        Ok(keys)
    }

    /// Keys for a trial's rows. A rollback does not give back those that it draws from a sequence.
    async fn spare_keys(&self, layout: &Layout) -> Result<Option<std::ops::RangeFrom<i64>>, Stop> {
        const CLEAR_OF_OTHERS: i64 = 1000;
        let key = &layout.key;
        if self.phase != Phase::Trial || !key.has_default || !key.may_insert || key.is_computed {
            return Ok(None);
        }
        let highest = self.db.highest(&layout.table, key, i64::MAX / 2).await.map_err(self.in_labors())?;
        Ok(Some(highest.max(0) + CLEAR_OF_OTHERS..))
    }

    /// A trigger may rewrite a value, and the history must then have what is there. One that drops a change
    /// has refused it.
    async fn read_back(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
        keys: &BTreeMap<i64, i64>,
    ) -> Result<Vec<Labor>, Stop> {
        let mut rewritten = Vec::new();
        let key_of = |diff: &Diff<Labor>| {
            diff.states().last().map(|any| *keys.get(&any.labor_pk).unwrap_or(&any.labor_pk))
        };
        for batch in diffs.chunks(BATCH) {
            let wanted: Vec<i64> = batch.iter().filter_map(|diff| key_of(diff)).collect();
            let mut now = self.labors(layout, &wanted).await?;
            for diff in batch {
                match (&diff.after, key_of(diff).and_then(|key| now.remove(&key))) {
                    (None, None) => {}
                    (None, Some(_)) => return Err(self.dropped("kept the row")),
                    (Some(_), None) if self.phase == Phase::Reverse => {}
                    (Some(_), None) => {
                        let name = &self.database.name;
                        let message = format!(
                            "The row would be no Labor in {name} afterwards: a trigger has removed it, or it does not \
                             pass the map's filter. Nothing was changed."
                        );
                        return Err(Problem::invalid(message).into());
                    }
                    (Some(planned), Some(stored)) => {
                        let planned = Labor { labor_pk: stored.labor_pk, ..planned.clone() };
                        if stored == planned {
                            continue;
                        }
                        if let Some(field) = not_taken(diff.before.as_ref(), &planned, &stored) {
                            return Err(self.dropped(&format!("did not take the new {}", field.noun())));
                        }
                        rewritten.push(stored);
                    }
                }
            }
        }
        Ok(rewritten)
    }
}

/// A field that a work table copies, though the labor table has no column for it.
fn unmapped_copy(labor: &Labor, field: LaborField) -> Option<String> {
    match field {
        LaborField::Key => Some(labor.labor_pk.to_string()),
        LaborField::LaborId => Some(labor.labor_id.to_string()),
        _ if LaborField::NAMES.contains(&field) => Some(Parts::of(&labor.name, None).value(field, |_| true)),
        _ => None,
    }
}

/// A field that was to change, and has not.
fn not_taken(old: Option<&Labor>, planned: &Labor, stored: &Labor) -> Option<LaborField> {
    // What gives access must be just as planned. Where a new row has no User, the system may give it one.
    let is_off = |same: fn(&Labor, &Labor) -> bool, is_given: bool| {
        old.map_or(is_given, |old| !same(old, planned)) && !same(planned, stored)
    };
    let exact = [
        (LaborField::Active, is_off(|a, b| a.active == b.active, true)),
        (LaborField::UserGuid, is_off(|a, b| a.guid() == b.guid(), planned.is_marked())),
        (LaborField::MemberId, is_off(|a, b| a.member_id == b.member_id, planned.member_id.is_some())),
    ];
    // Text that is back as it was is dropped, unless the two differ only in what a trigger tidies.
    let is_back = |field: &LaborField| {
        let text = |labor: &Labor| match field {
            LaborField::LaborId => labor.labor_id.to_string(),
            LaborField::Name => labor.name.clone(),
            _ => labor.detail(*field).unwrap_or_default().to_owned(),
        };
        let tidied = |labor| {
            let mut words: Vec<String> = text(labor).split_whitespace().map(plain).collect();
            if *field == LaborField::Name {
                words.sort();
            }
            words.concat()
        };
        old.is_some_and(|old| text(old) == text(stored) && tidied(old) != tidied(planned))
    };
    let mut texts = [LaborField::LaborId, LaborField::Name].into_iter().chain(LaborField::DETAILS);
    exact.into_iter().find(|(_, is_off)| *is_off).map(|(field, _)| field).or_else(|| texts.find(is_back))
}
