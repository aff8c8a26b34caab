//! Moving work from one Labor to another, with what is copied beside it.

use std::{collections::BTreeMap, sync::Arc};

use rules::{Labor, LaborField, Problem, WorkMove, model::table_map::names::Parts};

use super::{WriteError, Writer};
use crate::store::maintenance::{
    decode, encode,
    engine::{Cell, Cells, Layout, Move, Wanted, WorkSource},
    work,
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
        let sources = work::sources(self.db, layout, self.database)
            .await
            .map_err(self.in_labors())?;
        let mut moved_in = BTreeMap::new();
        for moved in moves {
            let (column, table) = (&moved.work.column, &moved.work.column.table);
            let first_column = *moved_in.entry(table).or_insert(column);
            let is_it = |source: &&WorkSource| source.name.is_called(&column.name());
            let source = sources.work.iter().chain(&sources.excluded).find(is_it);
            let source = source.ok_or_else(|| self.stale(&format!("The table {table}")))?;
            let before = self.counts(layout, source, moved).await?;
            let mut found = 0;
            for (copies, rows) in self.by_copies(layout, source, moved).await? {
                let one = Move {
                    source,
                    from: moved.from.pk,
                    to: moved.to.pk,
                    rows: &rows,
                    copies,
                };
                let done = self.db.move_work(layout, &one).await;
                found += done.map_err(|fault| WriteError::judge(self.database, fault, table))?;
            }
            if self.phase.is_backwards() {
                continue;
            }
            let planned = moved.work.rows.len();
            if found == planned {
                self.must_have_arrived(layout, source, moved, before.to)
                    .await?;
                continue;
            }
            if first_column == column && source.table.has_triggers && before.from >= planned {
                return Err(
                    self.dropped(&format!("did not move all the work in {}", column.name()))
                );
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

    async fn counts(
        &self,
        layout: &Layout,
        source: &WorkSource,
        moved: &WorkMove,
    ) -> Result<Counts, WriteError> {
        let keys = [moved.from.pk, moved.to.pk];
        let counts = self.db.work_counts(layout, source, Some(&keys)).await;
        let counts =
            counts.map_err(|fault| WriteError::judge(self.database, fault, &source.name.table))?;
        let [from, to] = keys.map(|key| {
            counts
                .get(&key)
                .map_or(0, |rows| rows.unsigned_abs() as usize)
        });
        Ok(Counts { from, to })
    }

    /// A row that was updated is not always a row that has moved.
    async fn must_have_arrived(
        &self,
        layout: &Layout,
        source: &WorkSource,
        moved: &WorkMove,
        had: usize,
    ) -> Result<(), WriteError> {
        if self.counts(layout, source, moved).await?.to >= had + moved.work.rows.len() {
            return Ok(());
        }
        let (column, target, name) = (source.name.name(), &source.target.name, &self.database.name);
        let message = format!(
            "The work in {column} would not reach the other Labor in {name}, so nothing was changed. A trigger \
             keeps it where it is, or that Labor has no “{target}” that the work can refer to."
        );
        Err(Problem::invalid(message).into())
    }

    /// The rows, in groups that get the same copies: those that they had, or those of the Labor they go to.
    async fn by_copies<'s>(
        &self,
        layout: &Arc<Layout>,
        source: &'s WorkSource,
        moved: &WorkMove,
    ) -> Result<Vec<(Cells<'s>, Vec<String>)>, WriteError> {
        if moved.restores.is_empty() {
            let mut copies = Vec::new();
            if !source.copies.is_empty() {
                let row = self
                    .db
                    .rows(layout, Wanted::Keys(&[moved.to.pk]))
                    .await
                    .map_err(self.in_labors())?
                    .pop();
                let row = row.ok_or_else(|| self.stale("A Labor"))?;
                let (values, _) = decode::values(layout, row.clone());
                let labor = decode::labor(&self.database.key, layout, row);
                for (column, field) in &source.copies {
                    let value = values
                        .get(*field)
                        .map(str::to_owned)
                        .or_else(|| unmapped_copy(&labor, *field));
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
