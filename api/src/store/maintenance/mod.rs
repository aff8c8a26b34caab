//! An entity database, which may be down at any time.

mod apply;
mod labors;
mod work;

use std::{path::Path, sync::Arc, time::Duration};

use entity::maintenance::labor;
use migration::maintenance::Migrator;
use rules::{Database, ErrorCode, Problem};
use sea_orm::{ConnectionTrait, DbErr};
use tokio::sync::OnceCell;

pub use apply::{Phase, Verdict};
pub use labors::LaborFilter;

use super::{
    coalesce::Coalescer,
    connection::{Connection, Location, timed_out},
    search::Sieve,
    secrets::private_folder,
};
use crate::{Error, Result};

const CONNECT: Duration = Duration::from_secs(2);
/// How long a statement about a few rows may take before the database counts as down.
const QUICK: Duration = Duration::from_secs(5);
/// The same, for one that reads or writes a whole table.
const SLOW: Duration = Duration::from_secs(300);

#[derive(Clone)]
pub struct EntityDb {
    database: Database,
    place: Arc<Place>,
}

struct Place {
    location: Location,
    file: Option<u64>,
    connection: OnceCell<Connection>,
    by_key: Coalescer<labor::Model>,
    sieve: Sieve,
}

impl EntityDb {
    pub(super) fn new(database: Database, location: Location) -> Self {
        let place = Place {
            file: file_identity(&location),
            location,
            connection: OnceCell::new(),
            by_key: Coalescer::new(QUICK),
            sieve: Sieve::default(),
        };
        Self { database, place: Arc::new(place) }
    }

    /// False once the file was moved or replaced: open connections would go on reading the old one.
    pub(super) fn is_still_there(&self) -> bool {
        self.place.file == file_identity(&self.place.location)
    }

    pub(super) fn is_at(&self, location: &Location) -> bool {
        self.place.location == *location
    }

    pub(super) fn described_as(&self, database: Database) -> Self {
        Self { database, place: self.place.clone() }
    }

    pub(super) async fn close(&self) {
        self.place.sieve.close().await;
        if let Some(connection) = self.place.connection.get() {
            connection.close().await;
        }
    }

    /// Checks that a database can be used, and if `keep`, creates or adopts its tables. Nothing else ever
    /// creates a file, so one that has gone missing is down, not empty.
    pub async fn prepare(location: &Location, keep: bool, work_columns: &[String]) -> Result {
        if let Location::File(path) = location
            && !path.exists()
        {
            if !keep {
                return Ok(());
            }
            private_folder(path.parent().unwrap_or(Path::new(".")))?;
        }
        let prepared = async {
            let connection = location.connect(keep, CONNECT).await?;
            let checked = async {
                connection.migrate::<Migrator>(keep).await?;
                work::unknown_column(&connection, work_columns).await
            };
            let checked = checked.await;
            connection.close().await;
            checked
        };
        match tokio::time::timeout(SLOW, prepared).await.unwrap_or_else(|_| Err(timed_out())) {
            Ok(None) => Ok(()),
            Ok(Some(column)) => {
                let message =
                    format!("That database has no integer column “{column}”. Write it as table.column.");
                Err(Problem::invalid(message).at("input.workColumns").into())
            }
            Err(DbErr::Migration(sentence)) => {
                Err(Problem::invalid(format!("That database cannot be used. {sentence}"))
                    .at("input.url")
                    .into())
            }
            Err(cause) => {
                tracing::warn!(%cause, "a database that is being set up cannot be reached");
                let message =
                    "That database cannot be reached. Check the URL, and that its user may create tables.";
                Err(Error::new(ErrorCode::DatabaseUnavailable, message).at("input.url"))
            }
        }
    }

    pub async fn ping(&self) -> Result {
        let db = self.connect().await?;
        self.within(QUICK, db.execute_unprepared("SELECT 1 FROM labor LIMIT 1")).await.map(drop)
    }

    pub(super) async fn copy_to(&self, file: &Path) -> Result {
        self.within(SLOW, self.connect().await?.copy_to(file)).await
    }

    async fn connect(&self) -> Result<&Connection> {
        if let Some(connection) = self.place.connection.get() {
            return Ok(connection);
        }
        let connecting = self.place.connection.get_or_try_init(|| async {
            let connection = self.place.location.connect(false, CONNECT).await?;
            connection.migrate::<Migrator>(true).await?;
            Ok(connection)
        });
        // Boxed, or every caller's future would carry room for this.
        self.within(QUICK, Box::pin(connecting)).await
    }

    /// Whatever goes wrong, the caller learns only that this database is unavailable.
    async fn within<T>(&self, limit: Duration, work: impl Future<Output = Result<T, DbErr>>) -> Result<T> {
        let done = tokio::time::timeout(limit, Box::pin(work)).await.unwrap_or_else(|_| Err(timed_out()));
        done.map_err(|cause| {
            tracing::warn!(database = %self.database.key, %cause, "an entity database cannot be reached");
            match cause {
                DbErr::Migration(sentence) => Error::new(
                    ErrorCode::DatabaseUnavailable,
                    format!("The database {} cannot be used. {sentence}", self.database.name),
                ),
                _ => Problem::unavailable(&self.database.name).into(),
            }
        })
    }
}

fn file_identity(location: &Location) -> Option<u64> {
    let Location::File(path) = location else { return None };
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    return Some(std::os::unix::fs::MetadataExt::ino(&metadata));
    // Elsewhere a file that is open cannot be replaced.
    #[cfg(not(unix))]
    Some(u64::from(metadata.is_file()))
}

/// Keys for `IN (…)`, written into the statement since there may be more than it can have parameters.
fn key_list(keys: impl IntoIterator<Item = i64>) -> String {
    let keys: Vec<String> = keys.into_iter().map(|key| key.to_string()).collect();
    if keys.is_empty() { "NULL".to_owned() } else { keys.join(",") }
}
