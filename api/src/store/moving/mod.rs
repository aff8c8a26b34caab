//! Copying a SQLite database that LaborLink made into an empty one on PostgreSQL. The source is only
//! read, and the target gets all of it or nothing.

mod catalog;
mod rows;

use std::{fs::File, time::Duration};

use migration::MigratorTrait;
use rules::{DatabaseKey, ErrorCode, Problem, count};
use sea_orm::DbErr;

use super::{
    Location, Store,
    connection::Connection,
    location::{OpenMode, PoolSettings},
};
use crate::{Error, Result};

const PATIENCE: Duration = Duration::from_secs(30);
/// PostgreSQL's word for no limit.
const NO_LIMIT: Duration = Duration::ZERO;

/// A copy that is whole and verified. While it lives, no one else writes to its source.
pub struct Copied {
    /// Each table, with its number of rows.
    pub tables: Vec<(String, u64)>,
    _source: Connection,
    _servers_kept_out: File,
}

fn refusal(message: impl Into<String>) -> Error {
    Problem::invalid(message).into()
}

/// Only the operator who runs the command reads this, so it keeps the driver's words.
fn failed(cause: DbErr) -> Error {
    refusal(format!("Nothing was moved. {cause}"))
}

impl Store {
    /// The entity database with this key, or else the registration database. Without `keep`, the
    /// target is left empty again.
    pub async fn copy_to_postgres(
        &self,
        database: Option<&DatabaseKey>,
        url: &str,
        keep: bool,
    ) -> Result<Copied> {
        let Ok(target @ Location::Postgres(_)) = Location::parse(url) else {
            return Err(refusal(
                "Write the URL as postgres://user:password@host/database.",
            ));
        };
        let source = match database {
            Some(key) => self.movable(key)?,
            None => self.location().clone(),
        };
        if let Location::Postgres(_) = source {
            return Err(refusal("That database is on PostgreSQL already."));
        }
        let servers_kept_out = self.keep_servers_out()?;

        // The transaction holds the file's write lock, and writes nothing.
        let source = begin(&source, OpenMode::Guest).await?;
        self.must_have_nothing_pending().await?;
        let target = begin(&target, OpenMode::Owner).await?;
        let tables = match database {
            Some(_) => copy::<migration::maintenance::Migrator>(&source, &target).await?,
            None => copy::<migration::registration::Migrator>(&source, &target).await?,
        };

        if keep {
            target.commit().await.map_err(failed)?;
        } else {
            target.rollback().await.map_err(failed)?;
        }
        Ok(Copied {
            tables,
            _source: source,
            _servers_kept_out: servers_kept_out,
        })
    }

    fn movable(&self, key: &DatabaseKey) -> Result<Location> {
        let config = self.config();
        let database = config.database(key)?;
        if database.is_mapped() {
            let name = &database.name;
            return Err(refusal(format!(
                "{name} has a maintenance system's own tables. Move it with that system's tools, and then give it its new URL."
            )));
        }
        self.location_of(key)
    }

    async fn must_have_nothing_pending(&self) -> Result {
        let pending = self.registration().pending_changes().await?.len();
        if pending == 0 {
            return Ok(());
        }
        let message = format!(
            "Still pending: {}. Start the server, and see the Health page.",
            count(pending, "change")
        );
        Err(Error::new(ErrorCode::InUse, message))
    }
}

async fn begin(location: &Location, mode: OpenMode) -> Result<Connection> {
    let settings = PoolSettings {
        mode,
        timeout: PATIENCE,
        is_budgeted: false,
    };
    let pools = location.connect(settings).await.map_err(failed)?;
    pools.writes.begin(NO_LIMIT, NO_LIMIT).await.map_err(failed)
}

async fn copy<M: MigratorTrait>(
    source: &Connection,
    target: &Connection,
) -> Result<Vec<(String, u64)>> {
    if let Some(table) = catalog::tables(target).await.map_err(failed)?.first() {
        let message = format!(
            "The target is not empty: it has the table {}. Name a new database.",
            table.name
        );
        return Err(Error::new(ErrorCode::AlreadyExists, message));
    }
    target.migrate_within::<M>().await.map_err(failed)?;

    let tables = catalog::tables(target).await.map_err(failed)?;
    if let Some(stranger) = catalog::only_in_source(source, &tables)
        .await
        .map_err(failed)?
    {
        return Err(refusal(format!(
            "It has {stranger}, which LaborLink did not make and would leave behind. Move this \
             database with other tools, and then give it its new URL."
        )));
    }

    let mut copied = Vec::new();
    for table in &tables {
        rows::copy(source, target, table).await.map_err(failed)?;
    }
    for table in tables {
        let rows = rows::verify(source, target, &table).await.map_err(failed)?;
        copied.push((table.name, rows));
    }
    Ok(copied)
}
