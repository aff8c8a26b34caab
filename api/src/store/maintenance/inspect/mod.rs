//! Looking at a database before it is used: what it holds, what is missing, and what its owner has to run.

mod inspection;
mod own_tables;
mod propose;
mod propose_work;
mod rights;
mod verify;

use std::sync::Arc;

use rules::{Database, ErrorCode, Notice, Problem, setup::databases::DatabaseFields};

pub use inspection::{ColumnFacts, Inspection, WorkFacts, WorkSettings};
pub use own_tables::make as make_own_tables;
pub use rights::receipts_misfit;
pub use verify::Check;

use super::{
    EntityDb, SLOW,
    engine::{self, Cause, Engine, Fault, Layout, Listed, Outcome, Table},
    resolve::{self, Misfit, Resolved},
    work::{self, Sources},
};
use crate::{
    Error, Result,
    store::{Location, secrets::private_folder},
};

/// A database as it would be after a change, connected apart from the one that is in use.
pub struct Candidate(EntityDb);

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
    misfits
        .iter()
        .map(|misfit| Notice::new(misfit.code, &misfit.message))
        .collect()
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
        Cause::Outage | Cause::Locked | Cause::ReadOnly => format!("It does not answer: {words}."),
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
    Error::new(
        ErrorCode::DatabaseUnavailable,
        format!("That database cannot be reached. {why}"),
    )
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
    pub async fn open(
        database: Database,
        location: Location,
        create: bool,
    ) -> Result<Option<Self>> {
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
        Ok(
            patiently(resolve::resolve(self.0.engine().await?, self.0.database()))
                .await?
                .layout
                .is_some(),
        )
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
            let sentences: Vec<&str> = found
                .blocking
                .iter()
                .map(|misfit| misfit.message.as_str())
                .collect();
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
        patiently(inspection::inspect(
            &self.0,
            self.0.engine().await?,
            given,
            role,
        ))
        .await
    }
}

async fn examine(entity: &EntityDb, engine: &dyn Engine) -> Outcome<Findings> {
    let database = entity.database();
    let Resolved {
        table,
        layout,
        misfits,
    } = resolve::resolve(engine, database).await?;
    let mut found = Findings {
        table,
        layout: layout.map(Arc::new),
        blocking: misfits,
        ..Findings::default()
    };
    if found.table.is_none() {
        found.blocking = with_namesakes(found.blocking, database, &engine.tables().await?);
    }
    let Some(layout) = found.layout.clone() else {
        return Ok(found);
    };
    found.sources = work::sources(engine, &layout, database).await?;
    found.blocking.append(&mut found.sources.misfits);
    found
        .blocking
        .extend(rights::lacking(engine, &layout, database).await?);
    found
        .advice
        .extend(rights::barred_work(&found.sources, database));
    if rights::may_read(&layout) {
        found
            .blocking
            .extend(verify::rows_misfits(engine, &layout).await?);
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
        missing
            .message
            .push_str(&format!(" There is {}.", rules::list(namesakes)));
    }
    misfits
}
