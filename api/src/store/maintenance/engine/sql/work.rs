//! The statements that count, list and move work.

use std::collections::BTreeMap;

use rules::LaborId;
use sea_orm::{ConnectionTrait, QueryResult, Value};

use super::{
    super::{Column, EngineResult, Layout, Move, WorkRow, WorkSource},
    Dialect, Sql,
    dialect::{key_list, labor_column, labor_key, only_text, quoted, quoted_table, text_at},
};

/// What the work table is called in each of them. No labor table has this name.
const WORK: &str = "laborlink_work";

fn work_column(column: &Column) -> String {
    format!("{WORK}.{}", quoted(&column.name))
}

/// True for a row of work that refers to a Labor. `of_labor` reads one of that Labor's columns.
fn refers(dialect: Dialect, source: &WorkSource, of_labor: impl Fn(&Column) -> String) -> String {
    let work = work_column(&source.column);
    let labor = of_labor(&source.target);
    let is_same_labor = if source.is_loose {
        let work = dialect.folded(&work);
        let labor = dialect.folded(&labor);
        format!("{work} = nullif({labor}, '')")
    } else {
        format!("{work} = {labor}")
    };

    let mut conditions = vec![is_same_labor];
    for (work, labor) in &source.scope {
        let work = dialect.folded(&work_column(work));
        let labor = dialect.folded(&of_labor(labor));
        conditions.push(format!("{work} = {labor}"));
    }
    conditions.join(" AND ")
}

/// What follows `FROM`, for the work of these labors, or of all.
fn joined(dialect: Dialect, layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> String {
    let work = quoted_table(&source.table.name);
    let labor = quoted_table(&layout.table.name);
    let refers = refers(dialect, source, |column| labor_column(layout, column));
    let is_labor = dialect.is_labor(layout);
    let all = format!("{work} {WORK} JOIN {labor} ON {refers} WHERE {is_labor}");
    match keys {
        Some(keys) => format!("{all} AND {} IN ({})", labor_key(layout), key_list(keys)),
        None => all,
    }
}

/// What tells a row from the others. Stored plans hold its values, so its form never changes.
fn row_key(dialect: Dialect, source: &WorkSource) -> String {
    let part = |column: &Column| {
        let column = work_column(column);
        match dialect {
            Dialect::Sqlite => format!("quote({column}) || ',' || "),
            Dialect::Postgres { .. } => format!("quote_nullable({column}::text) || ',' || "),
        }
    };
    let parts: String = source.row_key().into_iter().map(part).collect();
    format!("({parts}'')")
}

pub async fn rows(
    sql: &Sql,
    layout: &Layout,
    source: &WorkSource,
    keys: Option<&[i64]>,
) -> EngineResult<Vec<WorkRow>> {
    let dialect = sql.dialect;
    let saved = source.saved();
    let mut columns = vec![
        format!("CAST({} AS BIGINT)", labor_key(layout)),
        dialect.text(&row_key(dialect, source)),
    ];
    for column in &saved {
        columns.push(dialect.text(&work_column(column)));
    }
    let from = joined(dialect, layout, source, keys);
    let select = format!("SELECT {} FROM {from}", columns.join(", "));

    let read = |row: &QueryResult| {
        let saved = (0..saved.len()).map(|index| text_at(row, index + 2));
        let key = text_at(row, 1)?.unwrap_or_default();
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
) -> EngineResult<BTreeMap<i64, i64>> {
    let key = labor_key(layout);
    let from = joined(sql.dialect, layout, source, keys);
    let select = format!("SELECT CAST({key} AS BIGINT), count(*) FROM {from} GROUP BY {key}");
    let statement = sql.db.statement(&select, []);
    let counts = sql.db.rows::<(i64, i64)>(statement).await?;
    Ok(counts.into_iter().collect())
}

pub async fn ids(
    sql: &Sql,
    source: &WorkSource,
    id: Option<&LaborId>,
) -> EngineResult<Vec<String>> {
    let db = &sql.db;
    let folded = sql.dialect.folded(&quoted(&source.column.name));
    let select = format!(
        "SELECT DISTINCT {} FROM {}",
        sql.dialect.text(&folded),
        quoted_table(&source.table.name)
    );
    let statement = match id {
        Some(id) => db.statement_in(&format!("{select} WHERE {folded}"), vec![id.folded()]),
        None => db.statement(&select, []),
    };
    Ok(db.stream(statement, only_text).await?)
}

/// Moves exactly the rows that are named, in one statement that goes through the Labor's work once.
pub async fn move_rows(sql: &Sql, layout: &Layout, moved: &Move<'_>) -> EngineResult<usize> {
    let dialect = sql.dialect;
    let source = moved.source;

    let mut assignments = Vec::new();
    let mut values = Vec::<Value>::new();
    if !moved.copies_its_own_column() {
        let target = labor_value(dialect, layout, moved.to, &source.target);
        assignments.push(format!("{} = {target}", quoted(&source.column.name)));
    }
    for (column, cell) in &moved.copies {
        assignments.push(dialect.assignment(layout, column, cell, &mut values));
    }

    let is_theirs = refers(dialect, source, |column| {
        labor_value(dialect, layout, moved.from, column)
    });
    let is_named = if source.has_primary_key() {
        let named = select_each(dialect, moved.rows, &mut values);
        is_among(&row_key(dialect, source), &named)
    } else {
        is_among_numbered(dialect, moved, &is_theirs, &mut values)
    };

    let update = format!(
        "UPDATE {} AS {WORK} SET {} WHERE {is_theirs} AND {is_named}",
        quoted_table(&source.table.name),
        assignments.join(", ")
    );
    let statement = sql.db.statement(&update, values);
    Ok(sql.db.execute_raw(statement).await?.rows_affected() as usize)
}

/// What the Labor with this key has in this column.
fn labor_value(dialect: Dialect, layout: &Layout, labor: i64, column: &Column) -> String {
    let column = labor_column(layout, column);
    let table = quoted_table(&layout.table.name);
    let key = labor_key(layout);
    let is_labor = dialect.is_labor(layout);
    format!("(SELECT {column} FROM {table} WHERE {key} = {labor} AND {is_labor})")
}

/// A row for each of the texts, which are sent as one parameter.
fn select_each(dialect: Dialect, texts: &[String], values: &mut Vec<Value>) -> String {
    let list = dialect.parameter(serde_json::Value::from(texts).to_string(), values);
    match dialect {
        Dialect::Sqlite => format!("SELECT value FROM json_each({list})"),
        Dialect::Postgres { .. } => {
            format!("SELECT json_array_elements_text(CAST({list} AS JSON))")
        }
    }
}

/// True for the rows that move, in a table with no primary key. Rows that are alike in everything
/// are told apart by counting them.
fn is_among_numbered(
    dialect: Dialect,
    moved: &Move<'_>,
    is_theirs: &str,
    values: &mut Vec<Value>,
) -> String {
    let work = quoted_table(&moved.source.table.name);
    let key = row_key(dialect, moved.source);
    let id = match dialect {
        Dialect::Sqlite => format!("{WORK}.rowid"),
        Dialect::Postgres { .. } => format!("concat({WORK}.tableoid, {WORK}.ctid)"),
    };
    let numbered = format!(
        "SELECT {id} AS id, {key} || row_number() OVER (PARTITION BY {key}) AS counted \
         FROM {work} {WORK} WHERE {is_theirs}"
    );

    let named = select_each(dialect, &counted(moved.rows), values);
    let is_named = is_among("counted", &named);
    let ids = format!("SELECT id FROM ({numbered}) numbered WHERE {is_named}");
    match dialect {
        Dialect::Sqlite => is_among(&id, &ids),
        // By way of an array, which the planner takes to be short, and so hashes however long it
        // is.
        Dialect::Postgres { .. } => is_among(&id, &format!("SELECT unnest(ARRAY({ids}))")),
    }
}

/// `IS TRUE` keeps PostgreSQL from making a join of it, which on stale statistics is a loop within
/// a loop.
fn is_among(value: &str, select: &str) -> String {
    format!("({value} IN ({select})) IS TRUE")
}

/// Each of the sorted rows, followed by its number among those that are like it.
fn counted(rows: &[String]) -> Vec<String> {
    rows.chunk_by(PartialEq::eq)
        .flat_map(|alike| alike.iter().zip(1_u64..))
        .map(|(row, number)| format!("{row}{number}"))
        .collect()
}
