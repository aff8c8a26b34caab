//! The tables that LaborLink makes in a database with no map.

use rules::{Database, Notice};

use super::super::{
    engine::{Cause, Engine, Fault, Listed, Outcome, TableName},
    resolve::{self, Misfit},
    work,
};

const LABOR: &str = "labor";
const MAP_IT: &str = "To use a table as it is, connect it with a table map.";

/// The tables with this name, in any case and any schema.
pub fn namesakes(tables: &[Listed], name: &str) -> Vec<String> {
    let alike = tables
        .iter()
        .filter(|table| table.name.name.to_lowercase() == name.to_lowercase());
    alike.map(|table| table.name.to_string()).collect()
}

pub fn to_be_made(has_labor: bool) -> Notice {
    let what = match has_labor {
        true => "adopts the table labor, adds three indexes to it, and makes the tables",
        false => "makes the tables labor,",
    };
    Notice::new(
        "TABLES_MADE",
        format!("LaborLink {what} laborlink_receipt and laborlink_migrations there."),
    )
}

/// Makes or adopts them, or unless `keep`, only tries to. Says what that takes, if anything.
pub async fn make(engine: &dyn Engine, keep: bool) -> Outcome<Option<Notice>> {
    if engine.is_migrated().await {
        return Ok(None);
    }
    let found = engine.describe(&[TableName::new(None, LABOR)]).await?;
    // An engine without schemas has no case in its names either.
    let has_labor = found
        .iter()
        .any(|table| table.name.name == LABOR || table.name.schema.is_none());
    let others = if has_labor {
        Vec::new()
    } else {
        namesakes(&engine.tables().await?, LABOR)
    };
    if !others.is_empty() {
        let others = rules::list(others);
        let words = format!(
            "It has the table {others}, and an empty labor would be made beside it. {MAP_IT}"
        );
        return Err(Fault::new(Cause::Unusable, words));
    }
    match engine.migrate(keep).await {
        Ok(()) => Ok(Some(to_be_made(has_labor))),
        Err(fault) if fault.is_refusal() && fault.cause != Cause::Unusable => {
            let words = format!(
                "Its role lacks the right to make tables or indexes: {}. {MAP_IT}",
                fault.clause()
            );
            Err(Fault::new(
                Cause::Unusable,
                if fault.cause == Cause::Right {
                    words
                } else {
                    format!("{}.", fault.clause())
                },
            ))
        }
        Err(fault) => Err(fault),
    }
}

pub async fn work_misfits(engine: &dyn Engine, database: &Database) -> Outcome<Vec<Misfit>> {
    if database.work_columns.is_empty()
        && database.copied_columns.is_empty()
        && database.not_work.is_empty()
    {
        return Ok(Vec::new());
    }
    match resolve::resolve(engine, database).await?.layout {
        Some(layout) => Ok(work::sources(engine, &layout, database).await?.misfits),
        None => {
            let message = "That database has no labor table yet, and so no work. List its columns afterwards.";
            Ok(vec![Misfit::new("NOT_WORK", "input.workColumns", message)])
        }
    }
}
