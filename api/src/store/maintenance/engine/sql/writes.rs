//! The statements of a transaction.

use rules::LaborField;
use sea_orm::{ConnectionTrait, prelude::async_trait::async_trait};

use super::{
    super::{Cells, Layout, Move, Outcome, TableName, Transaction},
    Dialect, Sql,
    dialect::{key_list, own, quoted, table, text_at},
    work,
};

#[async_trait]
impl Transaction for Sql {
    async fn claim(&self, receipts: &TableName, id: &str, outcome: &str) -> Outcome<bool> {
        let insert = format!(
            "INSERT INTO {} (id, outcome) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            table(receipts)
        );
        Ok(self
            .db
            .execute_raw(self.db.statement(&insert, [id.into(), outcome.into()]))
            .await?
            .rows_affected()
            == 1)
    }

    async fn set_receipt(&self, receipts: &TableName, id: &str, outcome: &str) -> Outcome {
        let update = format!("UPDATE {} SET outcome = $1 WHERE id = $2", table(receipts));
        self.db
            .execute_raw(self.db.statement(&update, [outcome.into(), id.into()]))
            .await?;
        Ok(())
    }

    async fn insert(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> Outcome<Vec<(i64, Option<String>)>> {
        let columns = rows.iter().take(1).flatten().map(|(column, _)| *column);
        let names: Vec<String> = columns.clone().map(|column| quoted(&column.name)).collect();
        let gives_key =
            self.db.is_postgres() && columns.clone().any(|column| *column == layout.key);
        let (mut tuples, mut values) = (Vec::new(), Vec::new());
        for row in rows {
            let cells = row
                .iter()
                .map(|(column, cell)| self.dialect.cell(layout, column, cell, &mut values));
            tuples.push(format!("({})", cells.collect::<Vec<_>>().join(", ")));
        }
        let id = layout.column(LaborField::LaborId).unwrap_or(&layout.key);
        let insert = format!(
            "INSERT INTO {} ({}) {}VALUES {} RETURNING CAST({} AS BIGINT), {}",
            table(&layout.table.name),
            names.join(", "),
            if gives_key {
                "OVERRIDING SYSTEM VALUE "
            } else {
                ""
            },
            tuples.join(", "),
            quoted(&layout.key.name),
            self.dialect.text(&quoted(&id.name)),
        );
        let mut stored = Vec::new();
        for row in self
            .db
            .query_all_raw(self.db.statement(&insert, values))
            .await?
        {
            let id = text_at(&row, 1)?.0;
            stored.extend(row.try_get_by_index::<Option<i64>>(0)?.map(|key| (key, id)));
        }
        Ok(stored)
    }

    async fn update(&self, layout: &Layout, key: i64, cells: &Cells<'_>) -> Outcome {
        let (mut sets, mut values) = (Vec::new(), Vec::new());
        for (column, cell) in cells {
            sets.push(format!(
                "{} = {}",
                quoted(&column.name),
                self.dialect.cell(layout, column, cell, &mut values)
            ));
        }
        // History rows may have the same key.
        let update = format!(
            "UPDATE {} SET {} WHERE {} AND {} = {}",
            table(&layout.table.name),
            sets.join(", "),
            self.dialect.is_labor(layout),
            own(layout, &layout.key),
            self.dialect.parameter(key, &mut values),
        );
        self.db
            .execute_raw(self.db.statement(&update, values))
            .await?;
        Ok(())
    }

    async fn delete(&self, layout: &Layout, keys: &[i64]) -> Outcome {
        let (table, key) = (table(&layout.table.name), own(layout, &layout.key));
        let delete = format!("DELETE FROM {table} WHERE {key} IN ({})", key_list(keys));
        self.db.execute_raw(self.db.statement(&delete, [])).await?;
        Ok(())
    }

    async fn move_work(&self, layout: &Layout, moved: &Move<'_>) -> Outcome<usize> {
        work::move_rows(self, layout, moved).await
    }

    async fn commit(self: Box<Self>) -> Outcome {
        Ok(self.db.commit().await?)
    }

    async fn rollback(self: Box<Self>) -> Outcome {
        if self.dialect == Dialect::Sqlite {
            // A trigger's RAISE(ROLLBACK) has ended the transaction already. This opens one for the driver to end.
            self.db.execute_unprepared("SAVEPOINT ending").await?;
        }
        Ok(self.db.rollback().await?)
    }
}
