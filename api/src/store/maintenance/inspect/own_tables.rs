//! The tables that LaborLink makes in a database with no map.

use rules::{Database, Notice};

use super::super::{
    engine::{Cause, Engine, EngineResult, Fault, ListedTable, TableName},
    mismatch::Mismatch,
    resolve, work,
};

const LABOR: &str = "labor";
const MAP_IT: &str = "To use a table as it is, connect it with a table map.";

/// The tables with this name, in any case and any schema.
pub fn namesakes(tables: &[ListedTable], name: &str) -> Vec<String> {
    let alike = tables
        .iter()
        .filter(|table| table.name.name.to_lowercase() == name.to_lowercase());
    alike.map(|table| table.name.to_string()).collect()
}

pub fn to_be_made(has_labor: bool) -> Notice {
    let what = if has_labor {
        "adopts the table labor, adds three indexes to it, and makes the tables"
    } else {
        "makes the tables labor,"
    };
    let message = format!("LaborLink {what} laborlink_receipt and laborlink_migrations there.");
    Notice::new("TABLES_MADE", message)
}

/// Makes or adopts them, or unless `keep`, only tries to. Says what that takes, if anything.
pub async fn make(engine: &dyn Engine, keep: bool) -> EngineResult<Option<Notice>> {
    if engine.is_migrated().await {
        return Ok(None);
    }
    let found = engine.describe(&[TableName::new(None, LABOR)]).await?;
    // An engine without schemas has no case in its names either.
    let has_labor = found
        .iter()
        .any(|table| table.name.name == LABOR || table.name.schema.is_none());
    if !has_labor {
        must_have_no_namesake(engine).await?;
    }
    engine.migrate(keep).await.map_err(explained)?;
    Ok(Some(to_be_made(has_labor)))
}

async fn must_have_no_namesake(engine: &dyn Engine) -> EngineResult {
    let others = namesakes(&engine.tables().await?, LABOR);
    if others.is_empty() {
        return Ok(());
    }
    let others = rules::list(others);
    let message =
        format!("It has the table {others}, and an empty labor would be made beside it. {MAP_IT}");
    Err(Fault::new(Cause::Unusable, message))
}

/// A refusal to make the tables, in whole sentences. Any other fault stays as it is.
fn explained(fault: Fault) -> Fault {
    if !fault.is_refusal() || fault.cause == Cause::Unusable {
        return fault;
    }
    let clause = fault.clause();
    let message = if fault.cause == Cause::MissingRight {
        format!("Its role lacks the right to make tables or indexes: {clause}. {MAP_IT}")
    } else {
        format!("{clause}.")
    };
    Fault::new(Cause::Unusable, message)
}

pub async fn check_work(engine: &dyn Engine, database: &Database) -> EngineResult<Vec<Mismatch>> {
    let lists_nothing = database.work_columns.is_empty()
        && database.copied_columns.is_empty()
        && database.not_work.is_empty();
    if lists_nothing {
        return Ok(Vec::new());
    }
    let Some(layout) = resolve::resolve(engine, database).await?.layout else {
        let message =
            "That database has no labor table yet, and so no work. List its columns afterwards.";
        let mismatch = Mismatch::new("NOT_WORK", "input.workColumns", message);
        return Ok(vec![mismatch]);
    };
    Ok(work::sources(engine, &layout, database).await?.mismatches)
}
