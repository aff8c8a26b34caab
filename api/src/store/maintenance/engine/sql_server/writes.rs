//! What a transaction does.

use std::collections::BTreeMap;

use async_trait::async_trait;
use rules::LaborField;

use super::{
    super::{Cause, Cell, Cells, EngineResult, Fault, Layout, Move, TableName, Transaction},
    SqlServer, only_mapped,
    statements::{MAX_PARAMETERS, rows, work, writes},
};

#[async_trait]
impl Transaction for SqlServer {
    async fn claim(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult<bool> {
        if self.session.number(writes::lock_receipt(id)).await? < 0 {
            let message = "another instance is making this change";
            return Err(Fault::new(Cause::Locked, message));
        }
        let adding = writes::add_receipt(receipts, id, outcome);
        Ok(self.session.number(adding).await? == 1)
    }

    async fn set_receipt(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult {
        let setting = writes::set_receipt(receipts, id, outcome);
        if self.session.number(setting).await? == 0 {
            let message = "A trigger has rolled the transaction back, and begun another.";
            return Err(Fault::new(Cause::Unusable, message));
        }
        Ok(())
    }

    async fn insert(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> EngineResult<Vec<(i64, Option<String>)>> {
        rows.iter().try_for_each(must_lose_no_letter)?;
        let width = rows.first().map_or(1, Vec::len).max(1);
        let mut stored = Vec::new();
        for batch in rows.chunks((MAX_PARAMETERS / width).max(1)) {
            let identity = self.session.number(writes::insert(layout, batch)).await?;
            if rows.len() == 1 && layout.key.sequence.is_some() && identity != 0 {
                return Ok(vec![(identity, None)]);
            }
            stored.extend(self.find_new_rows(layout, batch).await?);
        }
        Ok(stored)
    }

    async fn update(&self, layout: &Layout, key: i64, cells: &Cells<'_>) -> EngineResult {
        must_lose_no_letter(cells)?;
        let updating = writes::update(layout, key, cells);
        self.session.run(updating).await.map(drop)
    }

    async fn delete(&self, _: &Layout, _: &[i64]) -> EngineResult {
        Err(only_mapped())
    }

    async fn move_work(&self, layout: &Layout, moved: &Move<'_>) -> EngineResult<usize> {
        must_lose_no_letter(&moved.copies)?;
        // With no primary key, rows can be alike in everything, and only some of them may be meant.
        let mut alike = BTreeMap::<String, usize>::new();
        if !moved.source.has_primary_key() {
            for row in self
                .work_of(layout, moved.source, Some(&[moved.from]))
                .await?
            {
                *alike.entry(row.key).or_default() += 1;
            }
        }

        let mut statements = Vec::new();
        let mut whole = Vec::new();
        for named in moved.rows.chunk_by(PartialEq::eq) {
            let key = &*named[0];
            if alike.get(key).is_some_and(|all| *all > named.len()) {
                statements.push(work::move_rows(layout, moved, &[key], Some(named.len())));
            } else {
                whole.push(key);
            }
        }
        for batch in whole.chunks(MAX_PARAMETERS) {
            statements.push(work::move_rows(layout, moved, batch, None));
        }

        let mut found = 0;
        for statement in statements {
            found += self.session.number(statement).await?.unsigned_abs() as usize;
        }
        Ok(found)
    }

    async fn commit(self: Box<Self>) -> EngineResult {
        self.session.commit().await
    }

    async fn rollback(self: Box<Self>) -> EngineResult {
        self.session.rollback().await
    }
}

/// The rules have checked a Labor's own fields, but not the copies and constants that go with them.
fn must_lose_no_letter(cells: &Cells<'_>) -> EngineResult {
    for (column, cell) in cells {
        if let Cell::Text(Some(text)) = cell
            && let Some(letter) = column.code_page.and_then(|page| page.lacking(text))
        {
            let name = &column.name;
            let message = format!("The column {name} cannot hold the “{letter}” of “{text}”.");
            return Err(Fault::new(Cause::Unusable, message));
        }
    }
    Ok(())
}

impl SqlServer {
    /// By their Labor IDs, which the plan has found free. One that two labors have now is left out.
    async fn find_new_rows(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> EngineResult<Vec<(i64, Option<String>)>> {
        let Some(id_column) = layout.column(LaborField::LaborId) else {
            let message = "A new row could not be found again: no IDENTITY gave it its key, and \
                           the map has no Labor ID.";
            return Err(Fault::new(Cause::Unusable, message));
        };
        let mut ids = Vec::new();
        for (column, cell) in rows.iter().flatten() {
            if let Cell::Text(Some(id)) = cell
                && *column == id_column
            {
                ids.push(id.clone());
            }
        }

        if ids.is_empty() {
            return Ok(Vec::new());
        }

        let mut keys = BTreeMap::<String, Vec<i64>>::new();
        for mut record in self
            .session
            .run(rows::with_ids(layout, id_column, &ids))
            .await?
        {
            let key = record.number();
            let folded = record.text().trim_matches(' ').to_ascii_lowercase();
            keys.entry(folded).or_default().push(key);
        }
        let found = |id: String| match keys.get(&id.to_ascii_lowercase())?[..] {
            [key] => Some((key, Some(id))),
            _ => None,
        };
        Ok(ids.into_iter().filter_map(found).collect())
    }
}
