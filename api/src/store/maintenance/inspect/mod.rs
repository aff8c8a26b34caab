//! Looking at a database before it is used: what it holds, what is missing, and what its owner has
//! to run.

mod examine;
mod inspection;
mod own_tables;
mod propose;
mod rights;
mod verify;
mod verify_lookups;

use std::path::Path;

use rules::{Database, ErrorCode, Notice, Problem, setup::databases::DatabaseFields};

pub use inspection::{ColumnFacts, Inspection, WorkFacts, WorkSettings};
pub use own_tables::make as make_own_tables;
pub use rights::check_receipts;
pub use verify::Check;

use super::{
    EntityDb, SLOW,
    engine::{self, Cause, EngineResult, Fault},
    mismatch::notices,
    resolve,
};
use crate::{
    Error, Result,
    store::{Location, secrets::private_folder},
};
use examine::{Examination, examine};

/// A database as it would be after a change, connected apart from the one that is in use.
pub struct Candidate(EntityDb);

/// For the administrator who typed the URL, and so with the database's own words.
fn unusable(fault: Fault) -> Error {
    let words = fault.clause();
    let why = match fault.cause {
        Cause::Unusable => {
            let message = format!("That database cannot be used. {}", fault.message);
            return Problem::invalid(message).at("input.url").into();
        }
        Cause::Outage | Cause::Locked | Cause::ReadOnly => format!("It does not answer: {words}."),
        Cause::Host => format!("Nothing answers at that host and port: {words}."),
        Cause::Tls => format!("The TLS connection failed: {words}."),
        Cause::Password | Cause::NoSuchDatabase => {
            format!("{} It says: {words}.", fault.sentence().unwrap_or_default())
        }
        _ => fault.sentence().unwrap_or_default(),
    };
    let message = format!("That database cannot be reached. {why}");
    Error::new(ErrorCode::DatabaseUnavailable, message).at("input.url")
}

async fn with_timeout<T>(work: impl Future<Output = EngineResult<T>>) -> Result<T> {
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
                    "There is no file entities/{file} in the data folder. Put it there, or give \
                     a URL."
                );
                return Err(Problem::invalid(message).at("input.url").into());
            }
            if !create {
                return Ok(None);
            }
            private_folder(path.parent().unwrap_or(Path::new(".")))?;
        }

        with_timeout(engine::probe(&location)).await?;
        let engine = with_timeout(engine::open(&location, &database, create)).await?;
        let entity = EntityDb::new(database, location);
        // It is new, so it has no engine yet.
        let _ = entity.shared.engine.set(engine);
        Ok(Some(Self(entity)))
    }

    pub fn entity(&self) -> &EntityDb {
        &self.0
    }

    /// False while LaborLink's own table is still to be made.
    pub async fn has_labors(&self) -> Result<bool> {
        let engine = self.0.engine().await?;
        let resolved = with_timeout(resolve::resolve(engine, self.0.database())).await?;
        Ok(resolved.layout.is_some())
    }

    pub async fn close(self) {
        self.0.close().await;
    }

    /// What a file that is not there yet will have.
    pub fn tables_of_a_new_file() -> Notice {
        own_tables::to_be_made(false)
    }

    /// Refuses a database that cannot be used as it is set up, and returns what else to know. With
    /// `keep`, LaborLink's own tables are made or adopted.
    pub async fn validate(&self, keep: bool) -> Result<Vec<Notice>> {
        let engine = self.0.engine().await?;
        let database = self.0.database();
        let mut found = Examination::default();
        let mut to_know = Vec::new();
        if database.is_migrated() {
            to_know.extend(with_timeout(own_tables::make(engine, false)).await?);
            found.blocking = with_timeout(own_tables::check_work(engine, database)).await?;
        } else {
            found = with_timeout(examine(&self.0, engine)).await?;
        }

        if let Some(first) = found.blocking.first() {
            let sentences: Vec<&str> = found
                .blocking
                .iter()
                .map(|mismatch| mismatch.message.as_str())
                .collect();
            return Err(Problem::invalid(sentences.join(" ")).at(first.field).into());
        }
        if keep && database.is_migrated() {
            with_timeout(own_tables::make(engine, true)).await?;
        }
        to_know.extend(notices(&found.advice));
        Ok(to_know)
    }

    /// Proposes whatever `given` leaves out. `role` is whom the script grants to.
    pub async fn inspect(&self, given: &DatabaseFields, role: Option<&str>) -> Result<Inspection> {
        let engine = self.0.engine().await?;
        with_timeout(inspection::inspect(&self.0, engine, given, role)).await
    }
}
