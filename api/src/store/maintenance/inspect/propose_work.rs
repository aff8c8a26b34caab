//! A first guess at what is work: the references with no foreign key, the audit columns, and the copies.

use rules::{Database, LaborField, model::table_map::CopiedColumn};

use super::WorkSettings;
use crate::store::maintenance::{
    engine::{Column, Engine, Kind, Layout, Listed, Outcome, WorkSource},
    template::{is_audit, plain, stem},
    work,
};

/// A Labor's own history is about that row, and is no work to move.
fn is_history(layout: &Layout, table: &str) -> bool {
    let (name, labor) = (plain(table), stem(&layout.table.name.name));
    let kind = name
        .strip_prefix(&labor)
        .map(|rest| rest.trim_start_matches('s'));
    name.contains("audit")
        || kind.is_some_and(|kind| ["history", "hist", "log", "changes", "archive"].contains(&kind))
}

pub async fn settings(
    engine: &dyn Engine,
    tables: &[Listed],
    layout: &Layout,
    database: &Database,
) -> Outcome<WorkSettings> {
    let (labor, key) = (stem(&layout.table.name.name), plain(&layout.key.name));
    let reference = if ["id", "pk", "key"].contains(&&*key) {
        format!("{labor}{key}")
    } else {
        key
    };
    let mut named_alike = Vec::new();
    for table in tables
        .iter()
        .filter(|table| table.name.schema == layout.table.name.schema)
    {
        if table.name != layout.table.name && !is_history(layout, &table.name.name) {
            let columns = table
                .columns
                .iter()
                .filter(|column| plain(column) == reference);
            named_alike.extend(columns.map(|column| format!("{}.{column}", table.name.name)));
        }
    }
    let mut listing = Database {
        copied_columns: Vec::new(),
        not_work: Vec::new(),
        ..database.clone()
    };
    listing.work_columns.extend(named_alike.clone());
    let sources = work::sources(engine, layout, &listing).await?.work;

    let mut settings = WorkSettings::default();
    for source in &sources {
        let name = source.name.name();
        let is_listed = source.column.refers_to.is_none();
        if is_listed
            && !database
                .work_columns
                .iter()
                .any(|own| source.name.is_called(own))
        {
            if source.is_loose || source.table.is_view {
                continue;
            }
            settings.work_columns.push(name.clone());
        }
        if is_history(layout, &source.table.name.name) || is_audit(&source.column) {
            settings.not_work.push(name);
            continue;
        }
        let refers = |column: &Column| {
            sources
                .iter()
                .any(|own| own.table.name == source.table.name && own.column == *column)
        };
        for column in source
            .table
            .columns
            .iter()
            .filter(|column| column.holds(Kind::Text) && !refers(column))
        {
            let copied = |field| CopiedColumn {
                beside: name.clone(),
                column: column.name.clone(),
                field,
            };
            settings
                .copied_columns
                .extend(copy_of(layout, source, column).map(copied));
        }
    }
    Ok(settings)
}

/// Beside `LaborPK`, `LaborID` is a copy of the Labor ID, and `LaborName` of the name.
fn copy_of(layout: &Layout, source: &WorkSource, column: &Column) -> Option<LaborField> {
    let own = plain(&source.column.name);
    let subject = ["pk", "key", "id", "no"]
        .iter()
        .find_map(|ending| own.strip_suffix(ending))
        .unwrap_or(&own);
    let name = plain(&column.name);
    match name.strip_prefix(subject).filter(|_| !subject.is_empty())? {
        "id" | "code" | "no" | "number" | "badge" => Some(LaborField::LaborId),
        "name" if layout.column(LaborField::NameLastFirst).is_some() => {
            Some(LaborField::NameLastFirst)
        }
        "name" => Some(LaborField::Name),
        _ => None,
    }
}
