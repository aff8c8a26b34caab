//! What a transaction does.

use std::collections::BTreeMap;

use async_trait::async_trait;
use rules::{LaborField, LaborId};

use super::{
    super::{
        Cause, Cell, Cells, EngineResult, Fault, Layout, Move, TableName, Transaction, Wanted,
    },
    SqlServer, only_mapped,
    statements::{MAX_PARAMETERS, work, writes},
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
        let width = rows.first().map_or(1, Vec::len).max(1);
        let mut stored = Vec::new();
        for batch in rows.chunks((MAX_PARAMETERS / width).max(1)) {
            for mut record in self.session.run(writes::insert(layout, batch)).await? {
                stored.push((record.number(), record.optional()));
            }
        }
        // OUTPUT has no key for a row that a trigger inserts instead, or gives its key afterwards.
        if let ([row], [] | [(0, _)]) = (rows, &stored[..]) {
            return self.find_new_row(layout, row).await;
        }
        Ok(stored)
    }

    async fn update(&self, layout: &Layout, key: i64, cells: &Cells<'_>) -> EngineResult {
        let updating = writes::update(layout, key, cells);
        self.session.run(updating).await.map(drop)
    }

    async fn delete(&self, _: &Layout, _: &[i64]) -> EngineResult {
        Err(only_mapped())
    }

    async fn move_work(&self, layout: &Layout, moved: &Move<'_>) -> EngineResult<usize> {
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

impl SqlServer {
    /// By its Labor ID, which the plan has found free. Nothing, unless just one Labor has that now.
    async fn find_new_row(
        &self,
        layout: &Layout,
        row: &Cells<'_>,
    ) -> EngineResult<Vec<(i64, Option<String>)>> {
        let id_column = layout.column(LaborField::LaborId);
        let Some((_, Cell::Text(Some(id)))) =
            row.iter().find(|(column, _)| Some(*column) == id_column)
        else {
            return Ok(Vec::new());
        };
        let wanted = LaborId::from(id.clone());
        Ok(match &self.read(layout, Wanted::Id(&wanted)).await?[..] {
            [only] => vec![(only.key, Some(id.clone()))],
            _ => Vec::new(),
        })
    }
}
