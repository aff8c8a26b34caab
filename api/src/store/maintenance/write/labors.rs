//! Deleting, updating and inserting the rows of labors.

use std::{collections::BTreeMap, ops::RangeFrom, sync::Arc};

use rules::{Diff, Labor, LaborField, Problem};

use super::{WriteError, Writer};
use crate::store::{
    connection::BATCH,
    maintenance::{
        Phase, decode,
        encode::Encoder,
        engine::{Cell, Cells, Layout},
        table_facts,
    },
};

/// Values in one statement, well below any engine's limit.
const MAX_CELLS: usize = 20_000;

impl Writer<'_> {
    /// Deletions first and creations last, so that a Labor ID is free before it is taken. Returns
    /// the key that each new row got.
    pub(super) async fn write_labors(
        &self,
        layout: &Arc<Layout>,
        diffs: &[&Diff<Labor>],
    ) -> Result<BTreeMap<i64, i64>, WriteError> {
        let mut deleted = Vec::new();
        let mut edited = Vec::new();
        let mut created = Vec::new();
        for diff in diffs {
            match diff.sides() {
                (Some(old), None) => deleted.push(old.labor_pk),
                (Some(old), Some(new)) => edited.push((old, new)),
                (None, Some(new)) => created.push(new),
                (None, None) => {}
            }
        }

        for batch in deleted.chunks(BATCH) {
            self.db
                .delete(layout, batch)
                .await
                .map_err(self.labor_table_error())?;
            self.progress.advance(batch.len());
        }

        let encoder = table_facts::encoder(self.db, &self.database.key, layout)
            .await
            .map_err(self.labor_table_error())?;
        self.update(&encoder, &edited).await?;

        if created.is_empty() {
            return Ok(BTreeMap::new());
        }
        if layout.template_key.is_some() && encoder.template.is_none() {
            let message = format!(
                "The template row of {} is gone, so no Labor can be created.",
                self.database.name
            );
            return Err(Problem::invalid(message).into());
        }
        self.insert(&encoder, &created).await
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
        // Under a unique index, a User's marks must leave one row before they reach another.
        let must_free_marks = edited.len() > 1 && LaborField::MARKS.into_iter().any(is_unique);

        let mut unmarkings = Vec::new();
        let mut updates = Vec::new();
        for (old, new) in edited {
            let marks_change = old.user_guid != new.user_guid || old.member_id != new.member_id;
            let mut between = if must_free_marks && marks_change {
                (*old).clone().unmarked()
            } else {
                (*old).clone()
            };
            // So must an email, which a merge moves.
            if is_unique(LaborField::Email) && new.email.is_none() {
                between.email = None;
            }
            unmarkings.push((old.labor_pk, encoder.changed(old, &between)?));
            updates.push((old.labor_pk, encoder.changed(&between, new)?));
        }

        for (key, cells) in unmarkings {
            self.update_row(layout, key, &cells).await?;
        }
        for (key, cells) in updates {
            self.update_row(layout, key, &cells).await?;
            self.progress.advance(1);
        }
        Ok(())
    }

    async fn update_row(
        &self,
        layout: &Layout,
        key: i64,
        cells: &Cells<'_>,
    ) -> Result<(), WriteError> {
        if cells.is_empty() {
            return Ok(());
        }
        self.db
            .update(layout, key, cells)
            .await
            .map_err(self.labor_table_error())
    }

    async fn insert(
        &self,
        encoder: &Encoder<'_>,
        created: &[&Labor],
    ) -> Result<BTreeMap<i64, i64>, WriteError> {
        let layout = encoder.layout;
        let mut spare_keys = self.spare_keys(layout).await?;
        let mut keys = BTreeMap::new();
        for labors in created.chunks(rows_per_insert(layout)) {
            let mut rows = Vec::new();
            for labor in labors {
                let key = if labor.key().is_placeholder() {
                    spare_keys.as_mut().and_then(|spare| spare.next())
                } else {
                    // A deletion that is undone brings the row back under its old key, which
                    // nothing else can have.
                    Some(labor.labor_pk)
                };
                let mut cells = encoder.new_row(labor)?;
                if let Some(key) = key {
                    cells.push((&layout.key, Cell::Text(Some(key.to_string()))));
                }
                rows.push(cells);
            }

            let stored = self.insert_rows(layout, &rows).await?;
            for labor in labors {
                let key = if labors.len() == 1 {
                    stored.values().next()
                } else {
                    stored.get(labor.labor_id.as_str().trim_matches(' '))
                };
                let key = key.ok_or_else(|| self.dropped("dropped the new row"))?;
                keys.insert(labor.labor_pk, *key);
            }
            self.progress.advance(labors.len());
        }
        Ok(keys)
    }

    /// Returns the key of each row that was stored, by its Labor ID.
    async fn insert_rows(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> Result<BTreeMap<String, i64>, WriteError> {
        let same_columns = |a: &Cells, b: &Cells| {
            let names_of_a = a.iter().map(|(column, _)| &column.name);
            let names_of_b = b.iter().map(|(column, _)| &column.name);
            names_of_a.eq(names_of_b)
        };
        let mut stored = BTreeMap::new();
        for alike in rows.chunk_by(same_columns) {
            let inserted = self.db.insert(layout, alike).await;
            for (key, id) in inserted.map_err(self.labor_table_error())? {
                stored.insert(decode::trimmed(id).unwrap_or_default(), key);
            }
        }
        Ok(stored)
    }

    /// Keys for a trial's rows. A rollback does not give back those that it draws from a sequence.
    async fn spare_keys(&self, layout: &Layout) -> Result<Option<RangeFrom<i64>>, WriteError> {
        const CLEAR_OF_OTHERS: i64 = 1000;
        let key = &layout.key;
        let may_override_default = key.has_default && key.may_insert && !key.is_computed;
        if self.phase != Phase::Trial || !may_override_default {
            return Ok(None);
        }
        let highest = self.db.highest(&layout.table, key, i64::MAX / 2).await;
        let highest = highest.map_err(self.labor_table_error())?;
        let first = highest.max(0) + CLEAR_OF_OTHERS;
        Ok(Some(first..))
    }
}

/// Rows come back in any order, so many at once are told apart by IDs that nothing can have
/// rewritten.
fn rows_per_insert(layout: &Layout) -> usize {
    if layout.table.has_triggers || layout.column(LaborField::LaborId).is_none() {
        return 1;
    }
    BATCH.min(MAX_CELLS / layout.table.columns.len())
}
