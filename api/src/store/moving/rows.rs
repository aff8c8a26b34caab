//! Copying one table's rows, and comparing each with its source afterwards.

use std::collections::HashMap;

use chrono::SubsecRound;
use sea_orm::{
    ConnectionTrait, DbErr, ExprTrait, Order, QueryResult, Value,
    sea_query::{Expr, Query, SelectStatement},
};

use super::catalog::{Column, Table};
use crate::store::{Time, connection::Connection};

/// Few, since one row may be a whole chunk of an import.
const ROWS_AT_ONCE: u64 = 200;

type Row = Vec<Value>;

pub async fn copy(source: &Connection, target: &Connection, table: &Table) -> Result<(), DbErr> {
    // The migrations leave a row or two.
    target
        .execute(Query::delete().from_table(table.name.clone()))
        .await?;

    let mut last = i64::MIN;
    while let Some(rows) = next_rows(source, table, &mut last).await? {
        let mut insert = Query::insert();
        insert.into_table(table.name.clone()).columns(table.names());
        for row in rows {
            let values = row.into_iter().map(Expr::from);
            insert
                .values(values)
                .map_err(|cause| DbErr::Custom(cause.to_string()))?;
        }
        target
            .execute(&insert)
            .await
            .map_err(|cause| DbErr::Custom(format!("In {}: {cause}", table.name)))?;
    }

    for column in &table.columns {
        continue_numbering(source, target, table, column).await?;
    }
    Ok(())
}

/// Above any key that the source has ever given, also to a row that was deleted.
async fn continue_numbering(
    source: &Connection,
    target: &Connection,
    table: &Table,
    column: &Column,
) -> Result<(), DbErr> {
    let Some(sequence) = &column.sequence else {
        return Ok(());
    };
    let given = source.statement(
        "SELECT seq FROM sqlite_sequence WHERE name = $1",
        [table.name.as_str().into()],
    );
    let given = source.rows::<i64>(given).await?.pop().unwrap_or_default();

    let sql = format!(
        r#"SELECT setval($1::regclass, greatest($2, max("{}"), 0) + 1, false) FROM "{}""#,
        column.name, table.name
    );
    target
        .execute_raw(target.statement(&sql, [sequence.as_str().into(), given.into()]))
        .await?;
    Ok(())
}

/// Returns how many rows both have.
pub async fn verify(source: &Connection, target: &Connection, table: &Table) -> Result<u64, DbErr> {
    let differs = |what: String| {
        DbErr::Custom(format!(
            "The copy of {} differs from its source: {what}.",
            table.name
        ))
    };

    let mut compared = 0;
    let mut last = i64::MIN;
    while let Some(rows) = next_rows(source, table, &mut last).await? {
        let key_columns = table.columns.iter().filter(|column| column.is_key);
        let key = Expr::tuple(key_columns.map(|column| Expr::col(column.name.clone())));
        let keys = rows
            .iter()
            .map(|row| Expr::tuple(table.key_of(row).into_iter().map(Expr::from)));

        let mut copies = HashMap::new();
        for copy in target
            .query_all(table.select().and_where(key.is_in(keys)))
            .await?
        {
            let copy = table.read(&copy)?;
            copies.insert(format!("{:?}", table.key_of(&copy)), copy);
        }
        for row in rows {
            let key = format!("{:?}", table.key_of(&row));
            if copies.get(&key) != Some(&row) {
                return Err(differs(format!("see the row {key}")));
            }
            compared += 1;
        }
    }

    let counting = target.statement(&format!(r#"SELECT count(*) FROM "{}""#, table.name), []);
    let copies = target
        .rows::<i64>(counting)
        .await?
        .pop()
        .unwrap_or_default();
    if copies.unsigned_abs() != compared {
        return Err(differs(format!("it has {copies} rows for {compared}")));
    }
    Ok(compared)
}

/// `last` is SQLite's own number of the last row that was read.
async fn next_rows(
    source: &Connection,
    table: &Table,
    last: &mut i64,
) -> Result<Option<Vec<Row>>, DbErr> {
    let mut select = table.select();
    select
        .expr(Expr::cust("rowid"))
        .and_where(Expr::cust("rowid").gt(*last))
        .order_by_expr(Expr::cust("rowid"), Order::Asc)
        .limit(ROWS_AT_ONCE);

    let mut rows = Vec::new();
    for row in source.query_all(&select).await? {
        *last = row.try_get_by_index(table.columns.len())?;
        let unreadable = |cause| {
            DbErr::Custom(format!(
                "Row {last} of {} cannot be read: {cause}",
                table.name
            ))
        };
        rows.push(table.read(&row).map_err(unreadable)?);
    }
    Ok((!rows.is_empty()).then_some(rows))
}

impl Table {
    fn names(&self) -> impl Iterator<Item = String> {
        self.columns.iter().map(|column| column.name.clone())
    }

    fn select(&self) -> SelectStatement {
        Query::select()
            .columns(self.names())
            .from(self.name.clone())
            .take()
    }

    fn key_of(&self, row: &Row) -> Row {
        let values = self.columns.iter().zip(row);
        values
            .filter(|(column, _)| column.is_key)
            .map(|(_, value)| value.clone())
            .collect()
    }

    fn read(&self, row: &QueryResult) -> Result<Row, DbErr> {
        let value = |(index, column): (usize, &Column)| -> Result<Value, DbErr> {
            Ok(match column.kind.as_str() {
                "bigint" => row.try_get_by_index::<Option<i64>>(index)?.into(),
                "boolean" => row.try_get_by_index::<Option<bool>>(index)?.into(),
                "bytea" => row.try_get_by_index::<Option<Vec<u8>>>(index)?.into(),
                "timestamp with time zone" => {
                    // PostgreSQL keeps microseconds.
                    let time = row.try_get_by_index::<Option<Time>>(index)?;
                    time.map(|time| time.trunc_subsecs(6)).into()
                }
                _ => row.try_get_by_index::<Option<String>>(index)?.into(),
            })
        };
        self.columns.iter().enumerate().map(value).collect()
    }
}
