//! Where a database is, and how LaborLink connects to it.

mod sql_server;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use rules::Problem;
use sea_orm::{
    ConnectOptions, Database, DbErr,
    sqlx::{self, AssertSqlSafe, postgres::PgConnectOptions, sqlite::SqliteJournalMode},
};
use url::Url;

pub use sql_server::{Protection, SqlServerAddress};

use super::{
    connection::Connection,
    pool::{Budget, Share},
};

/// Not `Debug`: a URL holds a password.
#[derive(Clone, PartialEq)]
pub enum Location {
    File(PathBuf),
    Postgres(Url),
    /// Only ever an entity database.
    SqlServer(Arc<SqlServerAddress>),
}

/// What a database runs on.
#[derive(Clone, Copy, PartialEq, derive_more::Display)]
pub enum EngineKind {
    #[display("SQLite")]
    Sqlite,
    #[display("PostgreSQL")]
    Postgres,
    #[display("SQL Server")]
    SqlServer,
}

/// What LaborLink may do to a file. On a server, its role decides.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OpenMode {
    Creating,
    /// The file is there, and is switched to a write-ahead log.
    Owner,
    /// The file is another program's, and keeps its settings.
    Guest,
    ReadOnly,
}

/// How a database's connections are used.
#[derive(Clone, Copy)]
pub(super) struct PoolSettings {
    pub mode: OpenMode,
    /// Bounds the wait for a connection, and for a lock. The server keeps to it too, so no waiter
    /// outlives its request.
    pub timeout: Duration,
    /// Whether they count against their server's [`Budget`]. The registration database's do not, so
    /// that no entity database can take them.
    pub is_budgeted: bool,
}

/// A database's two pools.
pub(super) struct Pools {
    pub reads: Connection,
    pub writes: Connection,
}

pub(super) const READERS: u32 = 8;
/// On a server. SQLite has one writer.
pub(super) const WRITERS: u32 = 4;
pub(super) const CLOSED_WHEN_IDLE_FOR: Duration = Duration::from_secs(15);
pub(super) const TESTED_WHEN_IDLE_FOR: Duration = Duration::from_secs(1);
pub(super) const LONGEST_STATEMENT: Duration = Duration::from_secs(300);

const NOT_OUR_OWN: &str = "SQL Server can hold a maintenance system's labors, and not LaborLink's \
                           own tables. Those go on SQLite or PostgreSQL.";

/// Where Debian, Alpine and Red Hat keep the authorities that they trust.
const SYSTEM_AUTHORITIES: [&str; 2] = [
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
];

/// The drivers read SSL_CERT_FILE in place of the system's authorities, so they are given these as
/// well.
fn displaced_authorities() -> Option<&'static str> {
    std::env::var_os("SSL_CERT_FILE")?;
    SYSTEM_AUTHORITIES
        .into_iter()
        .find(|file| Path::new(file).exists())
}

pub(super) fn with_our_settings(postgres: PgConnectOptions, url: &Url) -> PgConnectOptions {
    // A pooler refuses this parameter, and what it asks for is the default.
    let postgres = postgres.extra_float_digits(None);

    let url_names_one = url
        .query_pairs()
        .any(|(name, _)| ["sslrootcert", "ssl-root-cert", "ssl-ca"].contains(&&*name));
    let names_its_own = std::env::var_os("PGSSLROOTCERT").is_some() || url_names_one;
    match displaced_authorities() {
        Some(file) if !names_its_own => postgres.ssl_root_cert(file),
        _ => postgres,
    }
}

impl Location {
    /// Of a database that LaborLink can keep its own tables in.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        if let Some(path) = text.strip_prefix("sqlite:") {
            let path = path.strip_prefix("//").unwrap_or(path);
            let path = path.split_once('?').map_or(path, |(path, _)| path);
            return Ok(Self::File(path.into()));
        }
        match Url::parse(text) {
            Ok(url) if ["postgres", "postgresql"].contains(&url.scheme()) => {
                Ok(Self::Postgres(url))
            }
            _ if SqlServerAddress::is_meant(text) => Err(Problem::invalid(NOT_OUR_OWN)),
            _ => Err(Problem::invalid(
                "A database URL starts with postgres:// or sqlite:.",
            )),
        }
    }

    /// Of an entity database that is no file.
    pub fn parse_server(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        match Self::parse(text) {
            Ok(server @ Self::Postgres(_)) => Ok(server),
            _ if SqlServerAddress::is_meant(text) => {
                Ok(Self::SqlServer(Arc::new(SqlServerAddress::parse(text)?)))
            }
            _ => Err(Problem::invalid(
                "Write the URL as postgres://user:password@host/database or \
                 sqlserver://user:password@host/database, or give a connection string that starts \
                 with Server=.",
            )),
        }
    }

    pub fn engine(&self) -> EngineKind {
        match self {
            Self::File(_) => EngineKind::Sqlite,
            Self::Postgres(_) => EngineKind::Postgres,
            Self::SqlServer(_) => EngineKind::SqlServer,
        }
    }

    pub(super) fn is_same_database(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Postgres(a), Self::Postgres(b)) => {
                let names = ["dbname", "options"];
                server(a) == server(b)
                    && a.path() == b.path()
                    && parameters(a, &names) == parameters(b, &names)
            }
            (Self::SqlServer(a), Self::SqlServer(b)) => a.is_same_database(b),
            _ => self == other,
        }
    }

    pub(super) async fn connect(&self, settings: PoolSettings) -> Result<Pools, DbErr> {
        Ok(Pools {
            reads: self.pool(settings, false).await?,
            writes: self.pool(settings, true).await?,
        })
    }

    async fn pool(&self, settings: PoolSettings, is_for_writes: bool) -> Result<Connection, DbErr> {
        let (mut options, writers, budget) = match self {
            Self::File(path) => (for_sqlite(path.clone(), settings), 1, None),
            Self::Postgres(url) => {
                let options = for_postgres(url.clone(), settings.timeout, is_for_writes);
                let budget = settings
                    .is_budgeted
                    .then(|| Budget::for_server(server(url)));
                (options, WRITERS, budget)
            }
            Self::SqlServer(_) => return Err(DbErr::Custom(NOT_OUR_OWN.to_owned())),
        };
        let size = if is_for_writes { writers } else { READERS };
        options
            .max_connections(size)
            .connect_lazy(is_for_writes)
            .acquire_timeout(settings.timeout)
            .sqlx_logging(false)
            .test_before_acquire_if_idle_for(TESTED_WHEN_IDLE_FOR);
        let share = Share::new(size, budget);
        let _turn = share.turn().await?;
        let db = Database::connect(options).await?;
        Ok(Connection::Pool(share.into_pool(db)))
    }
}

fn parameters(url: &Url, names: &[&str]) -> Vec<(String, String)> {
    url.query_pairs()
        .into_owned()
        .filter(|(name, _)| names.contains(&name.as_str()))
        .collect()
}

/// The same for two URLs that name one server in the same way.
fn server(url: &Url) -> String {
    let host = url
        .host_str()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .replace("localhost", "127.0.0.1");
    let port = url.port().unwrap_or(5432);
    format!("{host}:{port} {:?}", parameters(url, &["host"]))
}

fn for_sqlite(path: PathBuf, settings: PoolSettings) -> ConnectOptions {
    let mut options = ConnectOptions::new("sqlite:unnamed");
    options.map_sqlx_sqlite_opts(move |sqlite| {
        let sqlite = sqlite.filename(&path).busy_timeout(settings.timeout);
        match settings.mode {
            OpenMode::Creating => sqlite
                .create_if_missing(true)
                .journal_mode(SqliteJournalMode::Wal),
            OpenMode::Owner => sqlite.journal_mode(SqliteJournalMode::Wal),
            OpenMode::Guest => sqlite,
            OpenMode::ReadOnly => sqlite.read_only(true),
        }
    });
    options
}

fn for_postgres(url: Url, timeout: Duration, is_for_writes: bool) -> ConnectOptions {
    let mut options = ConnectOptions::new(url.as_str());
    // As statements, since a pooler refuses them as parameters of the connection.
    let limits = format!(
        "SET lock_timeout = {}; SET statement_timeout = {}",
        timeout.as_millis(),
        LONGEST_STATEMENT.as_millis()
    );
    options.idle_timeout(CLOSED_WHEN_IDLE_FOR);
    options.map_sqlx_postgres_opts(move |postgres| with_our_settings(postgres, &url));
    options.map_sqlx_postgres_pool_opts(move |pool| {
        let limits = limits.clone();
        let pool = if is_for_writes {
            pool.before_acquire(|connection, _| Box::pin(can_write(connection)))
        } else {
            pool
        };
        pool.after_connect(move |connection, _| {
            let limits = sqlx::raw_sql(AssertSqlSafe(limits.clone()));
            Box::pin(async move { sqlx::Executor::execute(connection, limits).await.map(drop) })
        })
    });
    options
}

/// A session that has died, or that began while the database was read-only, would leave every
/// change pending.
async fn can_write(connection: &mut sqlx::PgConnection) -> sqlx::Result<bool> {
    sqlx::query_scalar("SELECT current_setting('transaction_read_only') = 'off'")
        .fetch_one(connection)
        .await
}
