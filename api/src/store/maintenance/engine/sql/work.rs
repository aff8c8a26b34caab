//! The statements that count, list and move work.

use std::collections::BTreeMap;

use rules::LaborId;
use sea_orm::{ConnectionTrait, QueryResult, Value};

use super::{
    super::{Column, Layout, Move, Outcome, WorkRow, WorkSource},
    Dialect, Sql,
    dialect::{key_list, own, quoted, table, text_at},
};
use crate::store::connection::BATCH;

/// What the work table is called in each of them. No labor table has this name.
const WORK: &str = "laborlink_work";

fn of_work(column: &Column) -> String {
    format!("{WORK}.{}", quoted(&column.name))
}

/// True for a row of work that refers to a Labor. `of_labor` reads one of that Labor's columns.
fn refers(dialect: Dialect, source: &WorkSource, of_labor: impl Fn(&Column) -> String) -> String {
    let (work, labor) = (of_work(&source.column), of_labor(&source.target));
    let mut all = vec![match source.is_loose {
        true => format!("{} = nullif({}, '')", dialect.folded(&work), dialect.folded(&labor)),
        false => format!("{work} = {labor}"),
    }];
    for (work, labor) in &source.scope {
        all.push(format!("{} = {}", dialect.folded(&of_work(work)), dialect.folded(&of_labor(labor))));
    }
    all.join(" AND ")
}

fn joined(dialect: Dialect, layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> String {
    let only = keys.map(|keys| format!(" AND {} IN ({})", own(layout, &layout.key), key_list(keys)));
    format!(
        "{} {WORK} JOIN {} ON {} WHERE {}{}",
        table(&source.table.name),
        table(&layout.table.name),
        refers(dialect, source, |column| own(layout, column)),
        dialect.is_labor(layout),
        only.unwrap_or_default(),
    )
}

/// What tells a row from the others. Stored plans hold its values, so its form never changes.
fn row_key(dialect: Dialect, source: &WorkSource) -> String {
    let parts = source.row_key().into_iter().map(|column| match dialect {
        Dialect::Sqlite => format!("quote({}) || ',' || ", of_work(column)),
        Dialect::Postgres { .. } => format!("quote_nullable({}::text) || ',' || ", of_work(column)),
    });
    format!("({}'')", parts.collect::<String>())
}

pub async fn rows(
    sql: &Sql,
    layout: &Layout,
    source: &WorkSource,
    keys: Option<&[i64]>,
) -> Outcome<Vec<WorkRow>> {
    let (dialect, saved) = (sql.dialect, source.saved());
    let mut columns = vec![format!("CAST({} AS BIGINT)", own(layout, &layout.key))];
    columns.push(dialect.text(&row_key(dialect, source)));
    columns.extend(saved.iter().map(|column| dialect.text(&of_work(column))));
    let select = format!("SELECT {} FROM {}", columns.join(", "), joined(dialect, layout, source, keys));
    let read = |row: &QueryResult| {
        let saved = (0..saved.len()).map(|index| text_at(row, index + 2).map(|(text, _)| text));
        let key = text_at(row, 1)?.0.unwrap_or_default();
        Ok(WorkRow { labor: row.try_get_by_index(0)?, key, saved: saved.collect::<Result<_, _>>()? })
    };
    Ok(sql.db.stream(sql.db.statement(&select, []), read).await?)
}

pub async fn counts(
    sql: &Sql,
    layout: &Layout,
    source: &WorkSource,
    keys: Option<&[i64]>,
) -> Outcome<BTreeMap<i64, i64>> {
    let (key, from) = (own(layout, &layout.key), joined(sql.dialect, layout, source, keys));
    let select = format!("SELECT CAST({key} AS BIGINT), count(*) FROM {from} GROUP BY {key}");
    Ok(sql.db.rows::<(i64, i64)>(sql.db.statement(&select, [])).await?.into_iter().collect())
}

pub async fn ids(sql: &Sql, source: &WorkSource, id: Option<&LaborId>) -> Outcome<Vec<String>> {
    let (db, folded) = (&sql.db, sql.dialect.folded(&quoted(&source.column.name)));
    let select = format!("SELECT DISTINCT {} FROM {}", sql.dialect.text(&folded), table(&source.table.name));
    let statement = match id {
        Some(id) => db.statement_in(&format!("{select} WHERE {folded}"), vec![id.folded()]),
        None => db.statement(&select, []),
    };
    Ok(db.stream(statement, |row| Ok(text_at(row, 0)?.0.unwrap_or_default())).await?)
}

/// Moves exactly the rows that are named.
pub async fn move_rows(sql: &Sql, layout: &Layout, moved: &Move<'_>) -> Outcome<usize> {
    let (db, dialect, source) = (&sql.db, sql.dialect, moved.source);
    let value_of = |labor: i64, column: &Column| {
        let (table, key) = (table(&layout.table.name), own(layout, &layout.key));
        let is_labor = dialect.is_labor(layout);
        format!("(SELECT {} FROM {table} WHERE {key} = {labor} AND {is_labor})", own(layout, column))
    };
    let (mut sets, mut copies) = (Vec::new(), Vec::<Value>::new());
    if moved.copies.iter().all(|(column, _)| **column != source.column) {
        sets.push(format!("{} = {}", quoted(&source.column.name), value_of(moved.to, &source.target)));
    }
    for (column, cell) in &moved.copies {
        sets.push(format!("{} = {}", quoted(&column.name), dialect.cell(layout, column, cell, &mut copies)));
    }
    let (work, key) = (table(&source.table.name), row_key(dialect, source));
    let theirs = refers(dialect, source, |column| value_of(moved.from, column));
    let update = format!("UPDATE {work} AS {WORK} SET {} WHERE {theirs}", sets.join(", "));

    let mut statements = Vec::new();
    if source.has_primary_key() {
        for batch in moved.rows.chunks(BATCH) {
            let mut values = copies.clone();
            let places: Vec<String> = batch.iter().map(|row| dialect.parameter(row, &mut values)).collect();
            statements.push(db.statement(&format!("{update} AND {key} IN ({})", places.join(", ")), values));
        }
    } else {
        let id = if dialect == Dialect::Sqlite { "rowid" } else { "ctid" };
        for alike in moved.rows.chunk_by(PartialEq::eq) {
            let mut values = copies.clone();
            let (row, most) = (dialect.parameter(&alike[0], &mut values), alike.len());
            let some =
                format!("SELECT {id} FROM {work} {WORK} WHERE {theirs} AND {key} = {row} LIMIT {most}");
            statements.push(db.statement(&format!("{update} AND {WORK}.{id} IN ({some})"), values));
        }
    }
    let mut found = 0;
    for statement in statements {
        found += db.execute_raw(statement).await?.rows_affected() as usize;
    }
    Ok(found)
}
