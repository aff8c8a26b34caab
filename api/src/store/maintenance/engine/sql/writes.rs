//! The statements of a transaction.

use rules::LaborField;
use sea_orm::{ConnectionTrait, prelude::async_trait::async_trait};

use super::{
    super::{Cells, EngineResult, Layout, Move, TableName, Transaction},
    Dialect, Sql,
    dialect::{key_list, labor_key, quoted, quoted_table, text_at},
    work,
};

#[async_trait]
impl Transaction for Sql {
    async fn claim(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult<bool> {
        let insert = format!(
            "INSERT INTO {} (id, outcome) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            quoted_table(receipts)
        );
        let statement = self.db.statement(&insert, [id.into(), outcome.into()]);
        Ok(self.db.execute_raw(statement).await?.rows_affected() == 1)
    }

    async fn set_receipt(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult {
        let receipts = quoted_table(receipts);
        let update = format!("UPDATE {receipts} SET outcome = $1 WHERE id = $2");
        let statement = self.db.statement(&update, [outcome.into(), id.into()]);
        self.db.execute_raw(statement).await?;
        Ok(())
    }

    async fn insert(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> EngineResult<Vec<(i64, Option<String>)>> {
        let mut names = Vec::new();
        let mut gives_key = false;
        for (column, _) in rows.first().into_iter().flatten() {
            names.push(quoted(&column.name));
            gives_key |= **column == layout.key;
        }
        let overriding = if gives_key && self.db.is_postgres() {
            "OVERRIDING SYSTEM VALUE "
        } else {
            ""
        };

        let mut tuples = Vec::new();
        let mut values = Vec::new();
        for row in rows {
            let cells: Vec<String> = row
                .iter()
                .map(|(column, cell)| self.dialect.cell(layout, column, cell, &mut values))
                .collect();
            tuples.push(format!("({})", cells.join(", ")));
        }

        let id = layout.column(LaborField::LaborId).unwrap_or(&layout.key);
        let insert = format!(
            "INSERT INTO {table} ({names}) {overriding}VALUES {tuples} \
             RETURNING CAST({key} AS BIGINT), {id}",
            table = quoted_table(&layout.table.name),
            names = names.join(", "),
            tuples = tuples.join(", "),
            key = quoted(&layout.key.name),
            id = self.dialect.text(&quoted(&id.name)),
        );
        let statement = self.db.statement(&insert, values);

        let mut stored = Vec::new();
        for row in self.db.query_all_raw(statement).await? {
            let id = text_at(&row, 1)?;
            if let Some(key) = row.try_get_by_index::<Option<i64>>(0)? {
                stored.push((key, id));
            }
        }
        Ok(stored)
    }

    async fn update(&self, layout: &Layout, key: i64, cells: &Cells<'_>) -> EngineResult {
        let mut assignments = Vec::new();
        let mut values = Vec::new();
        for (column, cell) in cells {
            assignments.push(self.dialect.assignment(layout, column, cell, &mut values));
        }
        // History rows may have the same key.
        let update = format!(
            "UPDATE {} SET {} WHERE {} AND {} = {}",
            quoted_table(&layout.table.name),
            assignments.join(", "),
            self.dialect.is_labor(layout),
            labor_key(layout),
            self.dialect.parameter(key, &mut values),
        );
        let statement = self.db.statement(&update, values);
        self.db.execute_raw(statement).await?;
        Ok(())
    }

    async fn delete(&self, layout: &Layout, keys: &[i64]) -> EngineResult {
        let table = quoted_table(&layout.table.name);
        let key = labor_key(layout);
        let delete = format!("DELETE FROM {table} WHERE {key} IN ({})", key_list(keys));
        self.db.execute_raw(self.db.statement(&delete, [])).await?;
        Ok(())
    }

    async fn move_work(&self, layout: &Layout, moved: &Move<'_>) -> EngineResult<usize> {
        work::move_rows(self, layout, moved).await
    }

    async fn commit(self: Box<Self>) -> EngineResult {
        Ok(self.db.commit().await?)
    }

    async fn rollback(self: Box<Self>) -> EngineResult {
        if self.dialect == Dialect::Sqlite {
            // A trigger's RAISE(ROLLBACK) has ended the transaction already. This opens one for the
            // driver to end.
            self.db.execute_unprepared("SAVEPOINT ending").await?;
        }
        Ok(self.db.rollback().await?)
    }
}
