//! Receipts, and writing to the labor table.

use super::{Parameters, Statement, joined, labor_key, quoted, quoted_table};
use crate::store::maintenance::engine::{Cells, Layout, TableName};

/// The driver's count would include what triggers have written.
pub(super) const COUNT: &str = "SELECT @@ROWCOUNT";

pub fn receipt(receipts: &TableName, id: &str) -> Statement {
    let mut parameters = Parameters::default();
    let receipts = quoted_table(receipts);
    let id = parameters.add(id);
    parameters.of(format!("SELECT outcome FROM {receipts} WHERE id = {id}"))
}

/// Returns a number below 0 if another transaction has kept the lock for too long. A second insert
/// would wait too, but its error would end the transaction.
pub fn lock_receipt(id: &str) -> Statement {
    let mut parameters = Parameters::default();
    let resource = parameters.add(&*format!("laborlink:{id}"));
    parameters.of(format!(
        "DECLARE @granted int; \
         EXEC @granted = sp_getapplock @Resource = {resource}, @LockMode = 'Exclusive'; \
         SELECT @granted"
    ))
}

/// Returns 0 if it is there already.
pub fn add_receipt(receipts: &TableName, id: &str, outcome: &str) -> Statement {
    let mut parameters = Parameters::default();
    let receipts = quoted_table(receipts);
    let id = parameters.add(id);
    let outcome = parameters.add(outcome);
    parameters.of(format!(
        "INSERT INTO {receipts} (id, outcome) SELECT {id}, {outcome} \
         WHERE NOT EXISTS (SELECT 1 FROM {receipts} WHERE id = {id}); {COUNT}"
    ))
}

pub fn set_receipt(receipts: &TableName, id: &str, outcome: &str) -> Statement {
    let mut parameters = Parameters::default();
    let receipts = quoted_table(receipts);
    let id = parameters.add(id);
    let outcome = parameters.add(outcome);
    parameters.of(format!(
        "UPDATE {receipts} SET outcome = {outcome} WHERE id = {id}; {COUNT}"
    ))
}

/// Returns the last identity that it drew, if a row has that as its key: a trigger may have inserted
/// another instead. `OUTPUT` fails on a table with a trigger.
pub fn insert(layout: &Layout, rows: &[Cells<'_>]) -> Statement {
    let mut parameters = Parameters::default();
    let columns = rows.first().into_iter().flatten();
    let names = joined(columns.map(|(column, _)| quoted(&column.name)));
    let tuples = joined(rows.iter().map(|row| {
        let cells = row
            .iter()
            .map(|(column, cell)| parameters.cell(layout, column, cell));
        format!("({})", joined(cells))
    }));

    let table = quoted_table(&layout.table.name);
    let key = quoted(&layout.key.name);
    parameters.of(format!(
        "INSERT INTO {table} ({names}) VALUES {tuples}; \
         DECLARE @drawn bigint = SCOPE_IDENTITY(); \
         SELECT @drawn FROM {table} WHERE {key} = @drawn"
    ))
}

pub fn update(layout: &Layout, key: i64, cells: &Cells<'_>) -> Statement {
    let mut parameters = Parameters::default();
    let assignments = cells
        .iter()
        .map(|(column, cell)| parameters.assignment(layout, column, cell));
    let assignments = joined(assignments);
    // History rows may have the same key.
    let update = format!(
        "UPDATE {} SET {assignments} WHERE {} AND {} = {}",
        quoted_table(&layout.table.name),
        parameters.is_labor(layout),
        labor_key(layout),
        parameters.add(key)
    );
    parameters.of(update)
}
