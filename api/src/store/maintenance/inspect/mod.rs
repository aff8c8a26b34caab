//! Looking at a database before it is used: what it holds, what is missing, and what its owner has to run.

mod own_tables;
mod propose;
mod propose_work;
mod rights;
mod verify;

use std::sync::Arc;

use rules::{
    Database, ErrorCode, Labor, LaborTable, Notice, Problem, configure::DatabaseFields,
    table_map::CopiedColumn,
};

pub use own_tables::make as make_own_tables;
pub use rights::receipts_misfit;
pub use verify::Check;

use super::{
    EntityDb, SLOW,
    engine::{self, Cause, Engine, Fault, Layout, Listed, Needs, Outcome, Table, Wanted},
    resolve::{self, Misfit, Resolved},
    template,
    work::{self, Sources},
};
use crate::{
    Error, Result,
    store::{Location, secrets::private_folder},
};

const SAMPLE: usize = 20;

/// A database as it would be after a change, connected apart from the one that is in use.
pub struct Candidate(EntityDb);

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
    fn from(Database { work_columns, copied_columns, not_work, .. }: Database) -> Self {
        Self { work_columns, copied_columns, not_work }
    }
}

/// What stands between a map and its use.
#[derive(Default)]
struct Findings {
    table: Option<Table>,
    layout: Option<Arc<Layout>>,
    sources: Sources,
    blocking: Vec<Misfit>,
    advice: Vec<Misfit>,
}

fn notices(misfits: &[Misfit]) -> Vec<Notice> {
    misfits.iter().map(|misfit| Notice::new(misfit.code, &misfit.message)).collect()
}

/// For the administrator who typed the URL, and so with the database's own words.
fn unusable(fault: Fault) -> Error {
    let words = fault.clause();
    let why = match fault.cause {
        Cause::Unusable => {
            return Problem::invalid(format!("That database cannot be used. {}", fault.words))
                .at("input.url")
                .into();
        }
        Cause::Outage => format!("It does not answer: {words}."),
        Cause::Host => format!("Nothing answers at that host and port: {words}."),
        Cause::Tls => format!(
            "The TLS connection failed: {words}. With sslmode=verify-full, the certificate must name the host, and \
             come from one of the system's authorities or from one in SSL_CERT_FILE."
        ),
        Cause::Password | Cause::NoSuchDatabase => {
            format!("{} It says: {words}.", fault.sentence().unwrap_or_default())
        }
        _ => fault.sentence().unwrap_or_default(),
    };
    Error::new(ErrorCode::DatabaseUnavailable, format!("That database cannot be reached. {why}"))
        .at("input.url")
}

async fn patiently<T>(work: impl Future<Output = Outcome<T>>) -> Result<T> {
    tokio::time::timeout(SLOW, Box::pin(work))
        .await
        .unwrap_or_else(|_| Err(Fault::timed_out()))
        .map_err(unusable)
}

impl Candidate {
    /// None for a file that LaborLink would make, and may not `create` yet.
    pub async fn open(database: Database, location: Location, create: bool) -> Result<Option<Self>> {
        if let Location::File(path) = &location
            && !path.exists()
        {
            if !database.is_migrated() {
                let file = path.file_name().unwrap_or_default().to_string_lossy();
                let message = format!(
                    "There is no file entities/{file} in the data folder. Put it there, or give a URL."
                );
                return Err(Problem::invalid(message).at("input.url").into());
            }
            if !create {
                return Ok(None);
            }
            private_folder(path.parent().unwrap_or(std::path::Path::new(".")))?;
        }
        patiently(engine::probe(&location)).await?;
        let engine = patiently(engine::open(&location, &database, create)).await?;
        let entity = EntityDb::new(database, location);
        // It is new, so it has no engine yet.
        let _ = entity.place.engine.set(engine);
        Ok(Some(Self(entity)))
    }

    pub fn entity(&self) -> &EntityDb {
        &self.0
    }

    /// False while LaborLink's own table is still to be made.
    pub async fn has_labors(&self) -> Result<bool> {
        Ok(patiently(resolve::resolve(self.0.engine().await?, self.0.database())).await?.layout.is_some())
    }

    pub async fn close(self) {
        self.0.close().await;
    }

    /// What a file that is not there yet will have.
    pub fn tables_of_a_new_file() -> Notice {
        own_tables::to_be_made(false)
    }

    /// Refuses a database that cannot be used as it is set up, and returns what else to know. With `keep`,
    /// LaborLink's own tables are made or adopted.
    pub async fn vet(&self, keep: bool) -> Result<Vec<Notice>> {
        let (engine, database) = (self.0.engine().await?, self.0.database());
        let (mut found, mut said) = (Findings::default(), Vec::new());
        if database.is_migrated() {
            said.extend(patiently(own_tables::make(engine, false)).await?);
            found.blocking = patiently(own_tables::work_misfits(engine, database)).await?;
        } else {
            found = patiently(examine(&self.0, engine)).await?;
        }
        if let Some(first) = found.blocking.first() {
            let sentences: Vec<&str> = found.blocking.iter().map(|misfit| misfit.message.as_str()).collect();
            return Err(Problem::invalid(sentences.join(" ")).at(first.field).into());
        }
        if keep && database.is_migrated() {
            patiently(own_tables::make(engine, true)).await?;
        }
        said.extend(notices(&found.advice));
        Ok(said)
    }

    /// Proposes whatever `given` leaves out. `role` is whom the script grants to.
    pub async fn inspect(&self, given: &DatabaseFields, role: Option<&str>) -> Result<Inspection> {
        patiently(inspect(&self.0, self.0.engine().await?, given, role)).await
    }
}

async fn inspect(
    entity: &EntityDb,
    engine: &dyn Engine,
    given: &DatabaseFields,
    role: Option<&str>,
) -> Outcome<Inspection> {
    let tables = engine.tables().await?;
    let mut inspection = Inspection {
        tables: tables
            .iter()
            .map(|own| (own.name.schema.clone(), own.name.name.clone(), own.columns.clone()))
            .collect(),
        ..Inspection::default()
    };
    let mut database = entity.database().clone();
    if database.map().columns.is_empty() {
        database.table = propose::map(engine, &tables, &database.map()).await?;
    }
    inspection.map = database.table.clone();
    let problem = match &database.table {
        Some(map) => map.checked().err().map(|problem| Notice::new("INCOMPLETE_MAP", problem.message)),
        None => Some(Notice::new("NO_TABLE", "No table here looks like one of labors. Name it.")),
    };
    let Resolved { table, layout, misfits } = resolve::resolve(engine, &database).await?;
    if let Some(problem) = problem {
        inspection.columns = table.iter().flat_map(|table| columns(table, None)).collect();
        let is_named = database.is_mapped() && table.is_none();
        inspection.blocking =
            if is_named { notices(&with_namesakes(misfits, &database, &tables)) } else { vec![problem] };
        return Ok(inspection);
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

    let entity = EntityDb { database: Arc::new(database), place: entity.place.clone() };
    let found = examine(&entity, engine).await?;
    (inspection.blocking, inspection.advice) = (notices(&found.blocking), notices(&found.advice));
    inspection.columns =
        found.table.iter().flat_map(|table| columns(table, found.layout.as_deref())).collect();
    let Some(layout) = &found.layout else { return Ok(inspection) };
    inspection.work = work_facts(&found.sources);
    if rights::may_read(layout) {
        let rows = engine.rows(layout, Wanted::First(SAMPLE)).await?.into_iter();
        inspection.sample = rows.map(|row| super::decode::labor(&entity.database.key, layout, row)).collect();
    }
    let role = match role {
        Some(role) => role.to_owned(),
        None => engine.role().await?,
    };
    let (rights, updated) = (entity.database.rights, rights::updated(layout, &entity.database));
    let needs = Needs { layout, work: &found.sources.work, rights, updated: &updated, role: &role };
    inspection.script = engine.script(&needs).await?;
    Ok(inspection)
}

async fn examine(entity: &EntityDb, engine: &dyn Engine) -> Outcome<Findings> {
    let database = entity.database();
    let Resolved { table, layout, misfits } = resolve::resolve(engine, database).await?;
    let mut found =
        Findings { table, layout: layout.map(Arc::new), blocking: misfits, ..Findings::default() };
    if found.table.is_none() {
        found.blocking = with_namesakes(found.blocking, database, &engine.tables().await?);
    }
    let Some(layout) = found.layout.clone() else { return Ok(found) };
    found.sources = work::sources(engine, &layout, database).await?;
    found.blocking.append(&mut found.sources.misfits);
    found.blocking.extend(rights::lacking(engine, &layout, database).await?);
    found.advice.extend(rights::barred_work(&found.sources, database));
    if rights::may_read(&layout) {
        found.blocking.extend(verify::rows_misfits(engine, &layout).await?);
    }
    if found.blocking.is_empty() && database.may_edit() {
        found.advice.extend(verify::creating_misfit(entity).await);
    }
    Ok(found)
}

/// Says where a missing table may be instead.
fn with_namesakes(mut misfits: Vec<Misfit>, database: &Database, tables: &[Listed]) -> Vec<Misfit> {
    let namesakes = own_tables::namesakes(tables, &database.map().name);
    if let Some(missing) = misfits.first_mut().filter(|_| !namesakes.is_empty()) {
        missing.message.push_str(&format!(" There is {}.", rules::list(namesakes)));
    }
    misfits
}

fn columns(table: &Table, layout: Option<&Layout>) -> Vec<ColumnFacts> {
    let facts = table.columns.iter().map(|column| ColumnFacts {
        name: column.name.clone(),
        declared: column.declared.clone(),
        not_null: column.not_null,
        against_copying: layout.and_then(|layout| template::against_copying(layout, column)),
        is_copied_by_default: layout.is_some_and(|layout| template::is_copied_by_default(layout, column)),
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
