//! The statements that count, list and move work.

use std::collections::BTreeMap;

use rules::LaborId;
use sea_orm::{ConnectionTrait, QueryResult, Value};

use super::{
    super::{Column, Layout, Move, Outcome, WorkRow, WorkSource},
    Dialect, Sql,
    dialect::{key_list, own, quoted, table, text_at},
};

/// What the work table is called in each of them. No labor table has this name.
const WORK: &str = "laborlink_work";

fn of_work(column: &Column) -> String {
    format!("{WORK}.{}", quoted(&column.name))
}

/// True for a row of work that refers to a Labor. `of_labor` reads one of that Labor's columns.
fn refers(dialect: Dialect, source: &WorkSource, of_labor: impl Fn(&Column) -> String) -> String {
    let (work, labor) = (of_work(&source.column), of_labor(&source.target));
    let mut all = vec![match source.is_loose {
        true => format!(
            "{} = nullif({}, '')",
            dialect.folded(&work),
            dialect.folded(&labor)
        ),
        false => format!("{work} = {labor}"),
    }];
    for (work, labor) in &source.scope {
        all.push(format!(
            "{} = {}",
            dialect.folded(&of_work(work)),
            dialect.folded(&of_labor(labor))
        ));
    }
    all.join(" AND ")
}

fn joined(dialect: Dialect, layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> String {
    let only =
        keys.map(|keys| format!(" AND {} IN ({})", own(layout, &layout.key), key_list(keys)));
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
    let select = format!(
        "SELECT {} FROM {}",
        columns.join(", "),
        joined(dialect, layout, source, keys)
    );
    let read = |row: &QueryResult| {
        let saved = (0..saved.len()).map(|index| text_at(row, index + 2).map(|(text, _)| text));
        let key = text_at(row, 1)?.0.unwrap_or_default();
        Ok(WorkRow {
            labor: row.try_get_by_index(0)?,
            key,
            saved: saved.collect::<Result<_, _>>()?,
        })
    };
    Ok(sql.db.stream(sql.db.statement(&select, []), read).await?)
}

pub async fn counts(
    sql: &Sql,
    layout: &Layout,
    source: &WorkSource,
    keys: Option<&[i64]>,
) -> Outcome<BTreeMap<i64, i64>> {
    let (key, from) = (
        own(layout, &layout.key),
        joined(sql.dialect, layout, source, keys),
    );
    let select = format!("SELECT CAST({key} AS BIGINT), count(*) FROM {from} GROUP BY {key}");
    Ok(sql
        .db
        .rows::<(i64, i64)>(sql.db.statement(&select, []))
        .await?
        .into_iter()
        .collect())
}

pub async fn ids(sql: &Sql, source: &WorkSource, id: Option<&LaborId>) -> Outcome<Vec<String>> {
    let (db, folded) = (&sql.db, sql.dialect.folded(&quoted(&source.column.name)));
    let select = format!(
        "SELECT DISTINCT {} FROM {}",
        sql.dialect.text(&folded),
        table(&source.table.name)
    );
    let statement = match id {
        Some(id) => db.statement_in(&format!("{select} WHERE {folded}"), vec![id.folded()]),
        None => db.statement(&select, []),
    };
    Ok(db
        .stream(statement, |row| Ok(text_at(row, 0)?.0.unwrap_or_default()))
        .await?)
}

/// Moves exactly the rows that are named, in one statement that goes through the Labor's work once.
pub async fn move_rows(sql: &Sql, layout: &Layout, moved: &Move<'_>) -> Outcome<usize> {
    let (db, dialect, source) = (&sql.db, sql.dialect, moved.source);
    let value_of = |labor: i64, column: &Column| {
        let (table, key) = (table(&layout.table.name), own(layout, &layout.key));
        let is_labor = dialect.is_labor(layout);
        format!(
            "(SELECT {} FROM {table} WHERE {key} = {labor} AND {is_labor})",
            own(layout, column)
        )
    };
    let (mut sets, mut values) = (Vec::new(), Vec::<Value>::new());
    if moved
        .copies
        .iter()
        .all(|(column, _)| **column != source.column)
    {
        sets.push(format!(
            "{} = {}",
            quoted(&source.column.name),
            value_of(moved.to, &source.target)
        ));
    }
    for (column, cell) in &moved.copies {
        sets.push(format!(
            "{} = {}",
            quoted(&column.name),
            dialect.cell(layout, column, cell, &mut values)
        ));
    }
    let (work, key) = (table(&source.table.name), row_key(dialect, source));
    let theirs = refers(dialect, source, |column| value_of(moved.from, column));
    let update = format!(
        "UPDATE {work} AS {WORK} SET {} WHERE {theirs}",
        sets.join(", ")
    );

    let named = |rows: &[String], values: &mut Vec<Value>| {
        let list = dialect.parameter(serde_json::Value::from(rows).to_string(), values);
        match dialect {
            Dialect::Sqlite => format!("SELECT value FROM json_each({list})"),
            Dialect::Postgres { .. } => {
                format!("SELECT json_array_elements_text(CAST({list} AS JSON))")
            }
        }
    };
    let among = match source.has_primary_key() {
        true => is_among(&key, &named(moved.rows, &mut values)),
        // Rows that are alike in everything are told apart by counting them.
        false => {
            let wanted = is_among("counted", &named(&counted(moved.rows), &mut values));
            let id = match dialect {
                Dialect::Sqlite => format!("{WORK}.rowid"),
                Dialect::Postgres { .. } => format!("concat({WORK}.tableoid, {WORK}.ctid)"),
            };
            let numbered = format!(
                "SELECT {id} AS id, {key} || row_number() OVER (PARTITION BY {key}) AS counted \
                 FROM {work} {WORK} WHERE {theirs}"
            );
            let ids = format!("SELECT id FROM ({numbered}) numbered WHERE {wanted}");
            match dialect {
                Dialect::Sqlite => is_among(&id, &ids),
                // By way of an array, which the planner takes to be short, and so hashes however long it is.
                Dialect::Postgres { .. } => is_among(&id, &format!("SELECT unnest(ARRAY({ids}))")),
            }
        }
    };
    let statement = db.statement(&format!("{update} AND {among}"), values);
    Ok(db.execute_raw(statement).await?.rows_affected() as usize)
}

/// `IS TRUE` keeps PostgreSQL from making a join of it, which on stale statistics is a loop within a loop.
fn is_among(value: &str, select: &str) -> String {
    format!("({value} IN ({select})) IS TRUE")
}

/// Each of the sorted rows, followed by its number among those that are like it.
fn counted(rows: &[String]) -> Vec<String> {
    let numbered = rows
        .chunk_by(PartialEq::eq)
        .flat_map(|alike| alike.iter().zip(1..));
    numbered
        .map(|(row, number): (_, u64)| format!("{row}{number}"))
        .collect()
}
