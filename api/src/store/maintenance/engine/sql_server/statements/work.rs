//! Counting, listing and moving work.

use super::{
    Parameters, Statement, joined, labor_column, labor_key, quoted, quoted_table,
    values::{BINARY, folded, selectable, text},
    writes::COUNT,
};
use crate::store::maintenance::engine::{Column, Layout, Move, WorkSource};

/// What the work table is called in each of them. No labor table has this name.
const WORK: &str = "laborlink_work";

fn work_column(column: &Column) -> String {
    format!("{WORK}.{}", quoted(&column.name))
}

/// True for a row of work that refers to a Labor. `of_labor` reads one of that Labor's columns.
fn refers(source: &WorkSource, mut of_labor: impl FnMut(&Column) -> String) -> String {
    let work = work_column(&source.column);
    let labor = of_labor(&source.target);
    let is_same_labor = if source.is_loose {
        let work = folded(&work);
        format!("{work} = {} AND {work} <> N''", folded(&labor))
    } else {
        format!("{work} = {labor}")
    };

    let mut conditions = vec![is_same_labor];
    for (work, labor) in &source.scope {
        let work = folded(&work_column(work));
        conditions.push(format!("{work} = {}", folded(&of_labor(labor))));
    }
    conditions.join(" AND ")
}

/// What tells a row from the others. Stored plans hold its values, so its form never changes.
fn row_key(source: &WorkSource) -> String {
    let part = |column: &Column| {
        let text = text(&work_column(column), column);
        format!(" + COALESCE(N'''' + REPLACE({text} {BINARY}, N'''', N'''''') + N''',', N'NULL,')")
    };
    let parts: String = steady_columns(source).into_iter().map(part).collect();
    format!("(CAST(N'' AS nvarchar(max)){parts})")
}

fn steady_columns(source: &WorkSource) -> Vec<&Column> {
    let mut columns = source.row_key();
    let is_identity = |column: &Column| column.sequence.is_some();
    let is_a_key = |column: &&Column| is_identity(column) && source.table.is_unique(column);
    if let Some(key) = columns.iter().copied().find(is_a_key) {
        return vec![key];
    }
    // A rowversion, or what is computed, may change as the row moves.
    columns.retain(|column| column.in_primary_key || is_identity(column) || !column.is_computed);
    columns
}

impl Parameters {
    /// What follows `FROM`, for the work of these labors, or of all.
    fn work_of(&mut self, layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> String {
        let work = quoted_table(&source.table.name);
        let labor = quoted_table(&layout.table.name);
        let refers = refers(source, |column| labor_column(layout, column));
        let is_labor = self.is_labor(layout);
        let all = format!("{work} {WORK} JOIN {labor} ON {refers} WHERE {is_labor}");
        match keys {
            Some(keys) => format!("{all} AND {} IN ({})", labor_key(layout), self.list(keys)),
            None => all,
        }
    }

    /// What the Labor with this key has in this column.
    fn labor_value(&mut self, layout: &Layout, labor: i64, column: &Column) -> String {
        let value = selectable(&labor_column(layout, column), column);
        let table = quoted_table(&layout.table.name);
        let key = labor_key(layout);
        let labor = self.add(labor);
        let is_labor = self.is_labor(layout);
        format!("(SELECT {value} FROM {table} WHERE {key} = {labor} AND {is_labor})")
    }
}

/// The Labor's key, the row's key, and its saved columns.
pub fn rows(layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> Statement {
    let mut parameters = Parameters::default();
    let mut columns = vec![
        format!("CAST({} AS bigint)", labor_key(layout)),
        row_key(source),
    ];
    for column in source.saved() {
        columns.push(text(&work_column(column), column));
    }
    let from = parameters.work_of(layout, source, keys);
    parameters.of(format!("SELECT {} FROM {from}", joined(columns)))
}

pub fn counts(layout: &Layout, source: &WorkSource, keys: Option<&[i64]>) -> Statement {
    let mut parameters = Parameters::default();
    let key = labor_key(layout);
    let from = parameters.work_of(layout, source, keys);
    parameters.of(format!(
        "SELECT CAST({key} AS bigint), COUNT_BIG(*) FROM {from} GROUP BY {key}"
    ))
}

/// Moves the rows that have one of these keys, or only `most` of them. Returns how many it found.
pub fn move_rows(
    layout: &Layout,
    moved: &Move<'_>,
    keys: &[&str],
    most: Option<usize>,
) -> Statement {
    let mut parameters = Parameters::default();
    let source = moved.source;

    let mut assignments = Vec::new();
    if !moved.copies_its_own_column() {
        let target = parameters.labor_value(layout, moved.to, &source.target);
        assignments.push(format!("{} = {target}", quoted(&source.column.name)));
    }
    for (column, cell) in &moved.copies {
        assignments.push(parameters.assignment(layout, column, cell));
    }
    let is_theirs = refers(source, |column| {
        parameters.labor_value(layout, moved.from, column)
    });
    let named = joined(keys.iter().map(|key| format!("({})", parameters.add(*key))));

    parameters.of(format!(
        "UPDATE {top}{WORK} SET {assignments} FROM {table} {WORK} WHERE {is_theirs} \
         AND {row_key} IN (SELECT row_key {BINARY} FROM (VALUES {named}) named (row_key)); {COUNT}",
        top = most.map_or(String::new(), |most| format!("TOP ({most}) ")),
        assignments = joined(assignments),
        table = quoted_table(&source.table.name),
        row_key = row_key(source),
    ))
}
