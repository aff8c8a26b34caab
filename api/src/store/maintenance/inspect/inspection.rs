//! All that is shown to someone who is writing a map.

use rules::{
    Database, Labor, LaborField, LaborTable, Notice, model::table_map::CopiedColumn,
    setup::databases::DatabaseFields,
};

use super::{
    examine::{examine, with_namesakes},
    propose, rights,
};
use crate::store::maintenance::{
    EntityDb, decode,
    engine::{
        Column, Engine, EngineResult, Layout, ListedTable, ScriptNeeds, Table, Wanted, WorkSource,
    },
    maintenance_connection,
    mismatch::notices,
    resolve::{self, Resolved},
    template,
    work::Sources,
};

const SAMPLE: usize = 20;

#[derive(Default)]
pub struct Inspection {
    /// The map that was given, or else the best guess.
    pub map: Option<LaborTable>,
    /// What is known of the system, if its table is one that LaborLink knows.
    pub recognised: Option<String>,
    /// These keep the database from being added.
    pub blocking: Vec<Notice>,
    /// These limit what can be done there.
    pub advice: Vec<Notice>,
    pub script: String,
    pub tables: Vec<ListedTable>,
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
    pub why_not_copied: Option<String>,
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
    fn from(database: Database) -> Self {
        Self {
            work_columns: database.work_columns,
            copied_columns: database.copied_columns,
            not_work: database.not_work,
        }
    }
}

pub(super) async fn inspect(
    entity: &EntityDb,
    engine: &dyn Engine,
    given: &DatabaseFields,
    role: Option<&str>,
) -> EngineResult<Inspection> {
    let tables = engine.tables().await?;
    let mut database = entity.database().clone();
    if database.map().columns.is_empty() {
        database.table = propose::map(engine, &tables, &database.map()).await?;
    }
    let mut inspection = Inspection {
        map: database.table.clone(),
        tables: tables.clone(),
        ..Inspection::default()
    };

    let Resolved {
        table,
        mut layout,
        mismatches,
    } = resolve::resolve(engine, &database).await?;
    if let Some(table) = &table {
        inspection.recognised = recognised(engine, table).await?;
    }
    if let Some(notice) = incomplete_map(&database) {
        inspection.columns = column_facts(table.as_ref(), None);
        inspection.blocking = if database.is_mapped() && table.is_none() {
            notices(&with_namesakes(mismatches, &database, &tables))
        } else {
            vec![notice]
        };
        return Ok(inspection);
    }

    let mut about_status = Vec::new();
    if layout.is_none()
        && let Some(partial) = without_status(engine, &database).await?
    {
        about_status = mismatches;
        for mismatch in &mut about_status {
            mismatch.message.push_str(&partial.hint);
        }
        database = partial.database;
        layout = Some(partial.layout);
    }
    if let Some(layout) = &layout {
        inspection.suggested = propose::work_settings(engine, &tables, layout, &database).await?;
        if given.work_columns.is_none() {
            database.work_columns = inspection.suggested.work_columns.clone();
        }
        if given.copied_columns.is_none() {
            database.copied_columns = inspection.suggested.copied_columns.clone();
        }
    }

    let entity = entity.with_settings(database);
    let mut found = examine(&entity, engine).await?;
    found.blocking.splice(..0, about_status);
    inspection.blocking = notices(&found.blocking);
    inspection.advice = notices(&found.advice);
    inspection.columns = column_facts(found.table.as_ref(), found.layout.as_deref());
    let Some(layout) = &found.layout else {
        return Ok(inspection);
    };

    inspection.work = work_facts(&found.sources);
    if rights::may_read(layout) {
        let rows = engine.rows(layout, Wanted::First(SAMPLE)).await?;
        let labor = |row| decode::labor(&entity.database.key, layout, row);
        inspection.sample = rows.into_iter().map(labor).collect();
    }
    inspection.script = script(engine, entity.database(), layout, &found.sources, role).await?;
    Ok(inspection)
}

async fn recognised(engine: &dyn Engine, table: &Table) -> EngineResult<Option<String>> {
    let kinds = table.column(maintenance_connection::TYPE);
    let Some((about, kinds)) = maintenance_connection::about(table).zip(kinds) else {
        return Ok(None);
    };
    Ok(Some(about + &values_hint(engine, table, kinds).await?))
}

fn incomplete_map(database: &Database) -> Option<Notice> {
    let Some(map) = &database.table else {
        let message = "No table here looks like one of labors. Name it.";
        return Some(Notice::new("NO_TABLE", message));
    };
    let problem = map.checked().err()?;
    Some(Notice::new("INCOMPLETE_MAP", problem.message))
}

/// With no `role`, it grants to the one that is connected.
async fn script(
    engine: &dyn Engine,
    database: &Database,
    layout: &Layout,
    sources: &Sources,
    role: Option<&str>,
) -> EngineResult<String> {
    let role = match role {
        Some(role) => role.to_owned(),
        None => engine.role().await?,
    };
    let updated = rights::updated(layout, database);
    let needs = ScriptNeeds {
        layout,
        work: &sources.work,
        rights: database.rights,
        updated: &updated,
        role: &role,
    };
    engine.script(&needs).await
}

/// A database whose map leaves out the status column.
struct WithoutStatus {
    database: Database,
    layout: Layout,
    /// A sentence on the values in that column, or nothing.
    hint: String,
}

/// The values of a status cannot be named until they are seen, and that may take the script.
async fn without_status(
    engine: &dyn Engine,
    database: &Database,
) -> EngineResult<Option<WithoutStatus>> {
    let mut rest = database.clone();
    if let Some(map) = &mut rest.table {
        map.columns
            .retain(|column| column.field != LaborField::Active);
    }
    let Some(layout) = resolve::resolve(engine, &rest).await?.layout else {
        return Ok(None);
    };

    let map = database.map();
    let status = map
        .column(LaborField::Active)
        .and_then(|given| layout.table.column(&given.column));
    let hint = match status {
        Some(column) => values_hint(engine, &layout.table, column).await?,
        None => String::new(),
    };
    Ok(Some(WithoutStatus {
        database: rest,
        layout,
        hint,
    }))
}

async fn values_hint(engine: &dyn Engine, table: &Table, column: &Column) -> EngineResult<String> {
    if !column.may_read {
        return Ok(" Its values show here once the owner has run the script.".to_owned());
    }
    let values = engine.values(table, &[column], SAMPLE).await?;
    let shown = values.into_iter().flatten().map(|value| match value {
        Some(text) => format!("“{}”", text.trim()),
        None => "NULL".to_owned(),
    });
    let list = rules::list(shown);
    if list.is_empty() {
        return Ok(String::new());
    }
    Ok(format!(" It has {list}."))
}

fn column_facts(table: Option<&Table>, layout: Option<&Layout>) -> Vec<ColumnFacts> {
    let Some(table) = table else {
        return Vec::new();
    };
    let facts = table.columns.iter().map(|column| ColumnFacts {
        name: column.name.clone(),
        declared: column.declared.clone(),
        not_null: column.not_null,
        why_not_copied: layout.and_then(|layout| template::why_not_copied(layout, column)),
        is_copied_by_default: layout
            .is_some_and(|layout| template::is_copied_by_default(layout, column)),
    });
    facts.collect()
}

fn work_facts(sources: &Sources) -> Vec<WorkFacts> {
    let facts_of = |source: &WorkSource, is_work: bool| {
        let columns = source.table.columns.iter();
        let others = columns.filter(|column| **column != source.column);
        WorkFacts {
            name: source.name.name(),
            holds_labor_id: source.name.holds_labor_id(),
            is_work,
            beside: others.map(|column| column.name.clone()).collect(),
        }
    };
    let work = sources.work.iter().map(|source| facts_of(source, true));
    let excluded = sources
        .excluded
        .iter()
        .map(|source| facts_of(source, false));
    let mut facts: Vec<WorkFacts> = work.chain(excluded).collect();
    facts.sort_by(|a, b| a.name.cmp(&b.name));
    facts
}
