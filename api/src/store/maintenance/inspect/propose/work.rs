//! A first guess at what is work: the references with no foreign key, the audit columns, and the
//! copies.

use rules::{Database, LaborField, model::table_map::CopiedColumn};

use crate::store::maintenance::{
    engine::{Column, Engine, EngineResult, Kind, Layout, ListedTable, WorkSource},
    identifiers::{is_audit, plain, stem, without_ending},
    inspect::WorkSettings,
    maintenance_connection::names_a_craft,
    work,
};

/// A Labor's own history is about that row, and is no work to move.
fn is_history(layout: &Layout, table: &str) -> bool {
    let name = plain(table);
    let labor = stem(&layout.table.name.name);
    let kind = name
        .strip_prefix(&labor)
        .map(|rest| rest.trim_start_matches('s'));
    name.contains("audit")
        || kind.is_some_and(|kind| ["history", "hist", "log", "changes", "archive"].contains(&kind))
}

pub async fn settings(
    engine: &dyn Engine,
    tables: &[ListedTable],
    layout: &Layout,
    database: &Database,
) -> EngineResult<WorkSettings> {
    let mut listing = Database {
        copied_columns: Vec::new(),
        not_work: Vec::new(),
        ..database.clone()
    };
    listing
        .work_columns
        .extend(named_after_the_key(tables, layout));
    let sources = work::sources(engine, layout, &listing).await?.work;

    let mut settings = WorkSettings::default();
    for source in &sources {
        let name = source.name.name();
        let has_foreign_key = source.column.refers_to.is_some();
        let is_listed = database
            .work_columns
            .iter()
            .any(|listed| source.name.is_called(listed));
        if !has_foreign_key && !is_listed {
            if source.is_loose || source.table.is_view {
                continue;
            }
            settings.work_columns.push(name.clone());
        }
        if is_history(layout, &source.table.name.name)
            || is_audit(&source.column)
            || names_a_craft(layout, &source.column)
        {
            settings.not_work.push(name);
            continue;
        }

        for column in &source.table.columns {
            let is_work = sources
                .iter()
                .any(|other| other.is_at(&source.table, column));
            if column.holds(Kind::Text)
                && !is_work
                && let Some(field) = copy_of(layout, source, column)
            {
                settings.copied_columns.push(CopiedColumn {
                    beside: name.clone(),
                    column: column.name.clone(),
                    field,
                });
            }
        }
    }
    Ok(settings)
}

/// The columns of other tables that are called as a reference to the labor table's key would be.
fn named_after_the_key(tables: &[ListedTable], layout: &Layout) -> Vec<String> {
    let labor = &layout.table.name;
    let key = plain(&layout.key.name);
    let reference = if ["id", "pk", "key"].contains(&&*key) {
        format!("{}{key}", stem(&labor.name))
    } else {
        key
    };

    let mut found = Vec::new();
    for ListedTable { name, columns } in tables {
        let is_beside = name.schema == labor.schema && name != labor;
        if is_beside && !is_history(layout, &name.name) {
            let alike = columns.iter().filter(|column| plain(column) == reference);
            found.extend(alike.map(|column| format!("{}.{column}", name.name)));
        }
    }
    found
}

/// Beside `LaborPK`, `LaborID` is a copy of the Labor ID, and `LaborName` of the name.
fn copy_of(layout: &Layout, source: &WorkSource, column: &Column) -> Option<LaborField> {
    let reference = plain(&source.column.name);
    let subject = without_ending(&reference, &["pk", "key", "id", "no"]);
    if subject.is_empty() {
        return None;
    }
    match plain(&column.name).strip_prefix(subject)? {
        "id" | "code" | "no" | "number" | "badge" => Some(LaborField::LaborId),
        "name" if layout.column(LaborField::NameLastFirst).is_some() => {
            Some(LaborField::NameLastFirst)
        }
        "name" => Some(LaborField::Name),
        _ => None,
    }
}
