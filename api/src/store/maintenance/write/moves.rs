//! Moving work from one Labor to another, with what is copied beside it.

use std::{collections::BTreeMap, sync::Arc};

use rules::{Labor, LaborField, Problem, WorkMove, model::table_map::names::Parts};

use super::{WriteError, Writer};
use crate::store::maintenance::{
    decode, encode,
    engine::{Cell, Cells, Layout, Move, Wanted, WorkSource},
};

/// The rows that each of a move's two labors has.
struct Counts {
    from: usize,
    to: usize,
}

impl Writer<'_> {
    pub(super) async fn move_work(
        &self,
        layout: &Arc<Layout>,
        moves: &[&WorkMove],
    ) -> Result<(), WriteError> {
        let sources = self.work_sources(layout).await?;
        // The first column that is moved in each table.
        let mut first_columns = BTreeMap::new();
        for moved in moves {
            let column = &moved.work.column;
            let table = &column.table;
            let is_first_column = *first_columns.entry(table).or_insert(column) == column;
            let source = sources
                .work
                .iter()
                .chain(&sources.excluded)
                .find(|source| source.name.is_called(&column.name()))
                .ok_or_else(|| self.stale(&format!("The table {table}")))?;
            if self.phase.is_backwards() {
                self.move_rows(layout, source, moved).await?;
                continue;
            }

            let before = self.counts(layout, source, moved).await?;
            let found = self.move_rows(layout, source, moved).await?;
            if found != moved.work.rows.len() {
                return Err(self.not_all_moved(source, moved, before.from, is_first_column));
            }
            self.must_have_arrived(layout, source, moved, before.to)
                .await?;
        }
        Ok(())
    }

    /// Returns how many of the rows it found.
    async fn move_rows(
        &self,
        layout: &Arc<Layout>,
        source: &WorkSource,
        moved: &WorkMove,
    ) -> Result<usize, WriteError> {
        let table = &moved.work.column.table;
        let mut found = 0;
        for (copies, rows) in self.by_copies(layout, source, moved).await? {
            let group = Move {
                source,
                from: moved.from.pk,
                to: moved.to.pk,
                rows: &rows,
                copies,
            };
            let result = self.db.move_work(layout, &group).await;
            found += result.map_err(|fault| WriteError::from_fault(self.database, fault, table))?;
        }
        Ok(found)
    }

    /// Why the rows that moved are not those of the plan. `had` is how many the Labor had before.
    fn not_all_moved(
        &self,
        source: &WorkSource,
        moved: &WorkMove,
        had: usize,
        is_first_column: bool,
    ) -> WriteError {
        let column = &moved.work.column;
        let table = &column.table;
        if !is_first_column {
            // Moving one column has changed what the rows are known by, so an undo could not find
            // them.
            let message = format!(
                "Rows of {table} refer to the duplicate in several columns, and have no key of \
                 their own to be told apart by. Give the table a primary key column, or move \
                 those rows by hand first."
            );
            return Problem::invalid(message).into();
        }
        if source.table.has_triggers && had >= moved.work.rows.len() {
            return self.dropped(&format!("did not move all the work in {}", column.name()));
        }
        self.stale(&format!("The work in {table}"))
    }

    async fn counts(
        &self,
        layout: &Layout,
        source: &WorkSource,
        moved: &WorkMove,
    ) -> Result<Counts, WriteError> {
        let keys = [moved.from.pk, moved.to.pk];
        let table = &source.name.table;
        let counts = self.db.work_counts(layout, source, Some(&keys)).await;
        let counts = counts.map_err(|fault| WriteError::from_fault(self.database, fault, table))?;
        let count = |key: i64| {
            counts
                .get(&key)
                .map_or(0, |rows| rows.unsigned_abs() as usize)
        };
        Ok(Counts {
            from: count(moved.from.pk),
            to: count(moved.to.pk),
        })
    }

    /// A row that was updated is not always a row that has moved.
    async fn must_have_arrived(
        &self,
        layout: &Layout,
        source: &WorkSource,
        moved: &WorkMove,
        had: usize,
    ) -> Result<(), WriteError> {
        let now = self.counts(layout, source, moved).await?;
        if now.to >= had + moved.work.rows.len() {
            return Ok(());
        }
        let column = source.name.name();
        let target = &source.target.name;
        let name = &self.database.name;
        let message = format!(
            "The work in {column} would not reach the other Labor in {name}, so nothing was \
             changed. A trigger keeps it where it is, or that Labor has no “{target}” that the \
             work can refer to."
        );
        Err(Problem::invalid(message).into())
    }

    /// The rows, in groups that get the same copies: those that they had, or those of the Labor
    /// they go to.
    async fn by_copies<'s>(
        &self,
        layout: &Arc<Layout>,
        source: &'s WorkSource,
        moved: &WorkMove,
    ) -> Result<Vec<(Cells<'s>, Vec<String>)>, WriteError> {
        if moved.restores.is_empty() {
            let copies = self.copies_of(layout, source, moved.to.pk).await?;
            return Ok(vec![(copies, moved.work.rows.clone())]);
        }

        let mut groups = BTreeMap::<_, Vec<String>>::new();
        for (copies, row) in moved.restores.iter().zip(&moved.work.rows) {
            groups.entry(copies).or_default().push(row.clone());
        }
        let cell = |(name, value): (&String, &Option<String>)| {
            Some((source.table.column(name)?, Cell::Text(value.clone())))
        };
        let groups = groups
            .into_iter()
            .map(|(copies, rows)| (copies.iter().filter_map(cell).collect(), rows))
            .collect();
        Ok(groups)
    }

    /// What the work of the Labor with this key has in its copied columns.
    async fn copies_of<'s>(
        &self,
        layout: &Arc<Layout>,
        source: &'s WorkSource,
        key: i64,
    ) -> Result<Cells<'s>, WriteError> {
        if source.copies.is_empty() {
            return Ok(Vec::new());
        }
        let rows = self.db.rows(layout, Wanted::Keys(&[key])).await;
        let row = rows.map_err(self.labor_table_error())?.pop();
        let row = row.ok_or_else(|| self.stale("A Labor"))?;
        let (values, _) = decode::values(layout, row.clone());
        let labor = decode::labor(&self.database.key, layout, row);

        let mut copies = Vec::new();
        for (column, field) in &source.copies {
            let value = values.get(*field).map(str::to_owned);
            let cell = match value.or_else(|| unmapped_copy(&labor, *field)) {
                Some(text) => Cell::Text(Some(text)),
                None => encode::blank(column),
            };
            copies.push((column, cell));
        }
        Ok(copies)
    }
}

/// A field that a work table copies, though the labor table has no column for it.
fn unmapped_copy(labor: &Labor, field: LaborField) -> Option<String> {
    match field {
        LaborField::Key => Some(labor.labor_pk.to_string()),
        LaborField::LaborId => Some(labor.labor_id.to_string()),
        _ if LaborField::NAMES.contains(&field) => {
            Some(Parts::of(&labor.name, None).value(field, |_| true))
        }
        _ => None,
    }
}
