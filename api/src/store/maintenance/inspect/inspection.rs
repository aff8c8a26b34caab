//! All that is shown to someone who is writing a map.

use std::sync::Arc;

use rules::{
    Database, Labor, LaborField, LaborTable, Notice, model::table_map::CopiedColumn,
    setup::databases::DatabaseFields,
};

use super::{examine, notices, propose, propose_work, rights, with_namesakes};
use crate::store::maintenance::{
    EntityDb, decode,
    engine::{Engine, Layout, Needs, Outcome, Table, Wanted},
    resolve::{self, Resolved},
    template,
    work::Sources,
};

const SAMPLE: usize = 20;

#[derive(Default)]
pub struct Inspection {
    /// The map that was given, or else the best guess.
    pub map: Option<LaborTable>,
    /// These keep the database from being added.
    pub blocking: Vec<Notice>,
    /// These limit what can be done there.
    pub advice: Vec<Notice>,
    pub script: String,
    /// Each with its schema, and the names of its columns.
    pub tables: Vec<(Option<String>, String, Vec<String>)>,
    pub columns: Vec<ColumnFacts>,
    pub sample: Vec<Labor>,
    pub work: Vec<WorkFacts>,
    pub suggested: WorkSettings,
}

/// A column of the labor table.
pub struct ColumnFacts {
    pub name: String,
    pub declared: String,
    pub not_null: bool,
    /// Why it cannot be copied from a template.
    pub against_copying: Option<String>,
    pub is_copied_by_default: bool,
}

/// A column that refers to labors.
pub struct WorkFacts {
    /// As `table.column`.
    pub name: String,
    pub holds_labor_id: bool,
    pub is_work: bool,
    /// The other columns of its table.
    pub beside: Vec<String>,
}

#[derive(Clone, Default)]
pub struct WorkSettings {
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumn>,
    pub not_work: Vec<String>,
}

impl From<Database> for WorkSettings {
    fn from(
        Database {
            work_columns,
            copied_columns,
            not_work,
            ..
        }: Database,
    ) -> Self {
        Self {
            work_columns,
            copied_columns,
            not_work,
        }
    }
}

pub(super) async fn inspect(
    entity: &EntityDb,
    engine: &dyn Engine,
    given: &DatabaseFields,
    role: Option<&str>,
) -> Outcome<Inspection> {
    let tables = engine.tables().await?;
    let mut inspection = Inspection {
        tables: tables
            .iter()
            .map(|own| {
                (
                    own.name.schema.clone(),
                    own.name.name.clone(),
                    own.columns.clone(),
                )
            })
            .collect(),
        ..Inspection::default()
    };
    let mut database = entity.database().clone();
    if database.map().columns.is_empty() {
        database.table = propose::map(engine, &tables, &database.map()).await?;
    }
    inspection.map = database.table.clone();
    let problem = match &database.table {
        Some(map) => map
            .checked()
            .err()
            .map(|problem| Notice::new("INCOMPLETE_MAP", problem.message)),
        None => Some(Notice::new(
            "NO_TABLE",
            "No table here looks like one of labors. Name it.",
        )),
    };
    let Resolved {
        table,
        mut layout,
        misfits,
    } = resolve::resolve(engine, &database).await?;
    if let Some(problem) = problem {
        inspection.columns = table
            .iter()
            .flat_map(|table| columns(table, None))
            .collect();
        let is_named = database.is_mapped() && table.is_none();
        inspection.blocking = if is_named {
            notices(&with_namesakes(misfits, &database, &tables))
        } else {
            vec![problem]
        };
        return Ok(inspection);
    }
    let mut unfinished = Vec::new();
    if layout.is_none()
        && let Some((rest, theirs, values)) = without_status(engine, &database).await?
    {
        unfinished = misfits;
        unfinished
            .iter_mut()
            .for_each(|misfit| misfit.message.push_str(&values));
        (database, layout) = (rest, Some(theirs));
    }
    if let Some(layout) = &layout {
        inspection.suggested = propose_work::settings(engine, &tables, layout, &database).await?;
        if given.work_columns.is_none() {
            database.work_columns = inspection.suggested.work_columns.clone();
        }
        if given.copied_columns.is_none() {
            database.copied_columns = inspection.suggested.copied_columns.clone();
        }
    }

    let entity = EntityDb {
        database: Arc::new(database),
        place: entity.place.clone(),
    };
    let mut found = examine(&entity, engine).await?;
    found.blocking.splice(..0, unfinished);
    (inspection.blocking, inspection.advice) = (notices(&found.blocking), notices(&found.advice));
    inspection.columns = found
        .table
        .iter()
        .flat_map(|table| columns(table, found.layout.as_deref()))
        .collect();
    let Some(layout) = &found.layout else {
        return Ok(inspection);
    };
    inspection.work = work_facts(&found.sources);
    if rights::may_read(layout) {
        let rows = engine
            .rows(layout, Wanted::First(SAMPLE))
            .await?
            .into_iter();
        inspection.sample = rows
            .map(|row| decode::labor(&entity.database.key, layout, row))
            .collect();
    }
    let role = match role {
        Some(role) => role.to_owned(),
        None => engine.role().await?,
    };
    let (rights, updated) = (
        entity.database.rights,
        rights::updated(layout, &entity.database),
    );
    let needs = Needs {
        layout,
        work: &found.sources.work,
        rights,
        updated: &updated,
        role: &role,
    };
    inspection.script = engine.script(&needs).await?;
    Ok(inspection)
}

/// The database and its layout with no column for the status, and a sentence on the values in that column. They
/// cannot be named until they are seen, and that may take the script.
async fn without_status(
    engine: &dyn Engine,
    database: &Database,
) -> Outcome<Option<(Database, Layout, String)>> {
    let (mut rest, map) = (database.clone(), database.map());
    rest.table
        .iter_mut()
        .for_each(|table| table.columns.retain(|own| own.field != LaborField::Active));
    let Some(layout) = resolve::resolve(engine, &rest).await?.layout else {
        return Ok(None);
    };
    let said = match map
        .column(LaborField::Active)
        .and_then(|own| layout.table.column(&own.column))
    {
        Some(column) if column.may_read => {
            let values = engine
                .values(&layout.table, &[column], SAMPLE)
                .await?
                .into_iter()
                .flatten();
            let values = values
                .map(|value| value.map_or("NULL".to_owned(), |text| format!("“{}”", text.trim())));
            Some(rules::list(values))
                .filter(|list| !list.is_empty())
                .map(|list| format!(" It has {list}."))
        }
        Some(_) => Some(" Its values show here once the owner has run the script.".to_owned()),
        None => None,
    };
    Ok(Some((rest, layout, said.unwrap_or_default())))
}

fn columns(table: &Table, layout: Option<&Layout>) -> Vec<ColumnFacts> {
    let facts = table.columns.iter().map(|column| ColumnFacts {
        name: column.name.clone(),
        declared: column.declared.clone(),
        not_null: column.not_null,
        against_copying: layout.and_then(|layout| template::against_copying(layout, column)),
        is_copied_by_default: layout
            .is_some_and(|layout| template::is_copied_by_default(layout, column)),
    });
    facts.collect()
}

fn work_facts(sources: &Sources) -> Vec<WorkFacts> {
    let all = sources
        .work
        .iter()
        .map(|source| (source, true))
        .chain(sources.excluded.iter().map(|source| (source, false)));
    let mut facts: Vec<WorkFacts> = all
        .map(|(source, is_work)| WorkFacts {
            name: source.name.name(),
            holds_labor_id: source.name.holds_labor_id(),
            is_work,
            beside: source
                .table
                .columns
                .iter()
                .filter(|own| **own != source.column)
                .map(|own| own.name.clone())
                .collect(),
        })
        .collect();
    facts.sort_by(|a, b| a.name.cmp(&b.name));
    facts
}
