//! Pools and transactions, the same for SQLite and PostgreSQL.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use futures_util::{StreamExt, TryStreamExt};
use migration::MigratorTrait;
use rules::Problem;
use sea_orm::{
    ConnectOptions, ConnectionTrait, Database, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr,
    EntityTrait, ExecResult, FromQueryResult, QueryResult, QueryTrait, Select, SqliteTransactionMode,
    Statement, TransactionOptions, TransactionTrait,
    entity::prelude::async_trait::async_trait,
    sqlx::{postgres::PgConnectOptions, sqlite::SqliteJournalMode},
};
use url::Url;

/// Rows in one statement, well below either database's limit on parameters.
pub(super) const BATCH: usize = 1000;

/// Not `Debug`: a URL holds a password.
#[derive(Clone, PartialEq)]
pub enum Location {
    File(PathBuf),
    Postgres(Url),
}

/// What LaborLink may do to a file. On a server, its role decides.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    Creating,
    /// The file is there, and is switched to a write-ahead log.
    Owner,
    /// The file is another program's, and keeps its settings.
    Guest,
    ReadOnly,
}

/// Where Debian, Alpine and Red Hat keep the authorities that they trust.
const SYSTEM_AUTHORITIES: [&str; 2] =
    ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"];

pub(super) fn with_our_settings(postgres: PgConnectOptions, url: &Url) -> PgConnectOptions {
    // A pooler refuses this parameter, and what it asks for is the default.
    let postgres = postgres.extra_float_digits(None);
    // The driver reads SSL_CERT_FILE in place of the system's authorities, so it is given those as well.
    let is_set = |variable| std::env::var_os(variable).is_some();
    let names_its_own = is_set("PGSSLROOTCERT")
        || url.query_pairs().any(|(name, _)| ["sslrootcert", "ssl-root-cert", "ssl-ca"].contains(&&*name));
    match SYSTEM_AUTHORITIES.into_iter().find(|file| Path::new(file).exists()) {
        Some(file) if is_set("SSL_CERT_FILE") && !names_its_own => postgres.ssl_root_cert(file),
        _ => postgres,
    }
}

impl Location {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        if let Some(path) = text.strip_prefix("sqlite:") {
            let path = path.strip_prefix("//").unwrap_or(path);
            return Ok(Self::File(path.split_once('?').map_or(path, |(path, _)| path).into()));
        }
        match Url::parse(text) {
            Ok(url) if ["postgres", "postgresql"].contains(&url.scheme()) => Ok(Self::Postgres(url)),
            _ => Err(Problem::invalid("A database URL starts with postgres:// or sqlite:.")),
        }
    }

    pub(super) fn is_same_database(&self, other: &Self) -> bool {
        let address = |url: &Url| {
            let host = url.host_str().map(|host| host.to_ascii_lowercase().replace("localhost", "127.0.0.1"));
            let mut place: Vec<_> = url.query_pairs().into_owned().collect();
            place.retain(|(name, _)| ["host", "dbname", "options"].contains(&name.as_str()));
            (host, url.port().unwrap_or(5432), url.path().to_owned(), place)
        };
        match (self, other) {
            (Self::Postgres(a), Self::Postgres(b)) => address(a) == address(b),
            _ => self == other,
        }
    }

    /// `patience` bounds the wait for a connection, and for SQLite's write lock.
    pub(super) async fn connect(&self, manner: Manner, patience: Duration) -> Result<Connection, DbErr> {
        let mut options = ConnectOptions::new(match self {
            Self::File(_) => "sqlite:unnamed",
            Self::Postgres(url) => url.as_str(),
        });
        options
            .max_connections(10)
            .acquire_timeout(patience)
            .sqlx_logging(false)
            .test_before_acquire_if_idle_for(Duration::from_secs(1));
        if let Self::Postgres(url) = self.clone() {
            options.map_sqlx_postgres_opts(move |postgres| with_our_settings(postgres, &url));
        }
        if let Self::File(path) = self.clone() {
            options.map_sqlx_sqlite_opts(move |sqlite| {
                let sqlite = sqlite.filename(&path).busy_timeout(patience);
                match manner {
                    Manner::Creating => sqlite.create_if_missing(true).journal_mode(SqliteJournalMode::Wal),
                    Manner::Owner => sqlite.journal_mode(SqliteJournalMode::Wal),
                    Manner::Guest => sqlite,
                    Manner::ReadOnly => sqlite.read_only(true),
                }
            });
        }
        Ok(Connection::Pool(Database::connect(options).await?))
    }
}

pub(super) enum Connection {
    Pool(DatabaseConnection),
    Transaction(DatabaseTransaction),
}

macro_rules! on_either {
    ($connection:expr, $db:ident => $call:expr) => {
        match $connection {
            Connection::Pool($db) => $call,
            Connection::Transaction($db) => $call,
        }
    };
}

impl Connection {
    /// Takes SQLite's write lock at once: a deferred transaction that later writes fails without waiting.
    async fn transaction(&self) -> Result<DatabaseTransaction, DbErr> {
        let sqlite_transaction_mode = Some(SqliteTransactionMode::Immediate);
        let options = TransactionOptions { sqlite_transaction_mode, ..Default::default() };
        on_either!(self, db => db.begin_with_options(options).await)
    }

    /// PostgreSQL ends the transaction if it is left idle for this long, so that an instance which has
    /// frozen cannot hold the others up for good.
    pub async fn begin(&self, idle: Duration) -> Result<Self, DbErr> {
        let transaction = self.transaction().await?;
        if self.is_postgres() {
            transaction
                .execute_unprepared(&format!(
                    "SET LOCAL idle_in_transaction_session_timeout = {}",
                    idle.as_millis()
                ))
                .await?;
        }
        Ok(Self::Transaction(transaction))
    }

    /// SQLite only.
    pub async fn copy_to(&self, file: &std::path::Path) -> Result<(), DbErr> {
        self.execute_raw(self.statement("VACUUM INTO $1", [file.to_string_lossy().as_ref().into()]))
            .await
            .map(drop)
    }

    pub async fn commit(self) -> Result<(), DbErr> {
        match self {
            Self::Transaction(transaction) => transaction.commit().await,
            Self::Pool(_) => Ok(()),
        }
    }

    pub async fn rollback(self) -> Result<(), DbErr> {
        match self {
            Self::Transaction(transaction) => transaction.rollback().await,
            Self::Pool(_) => Ok(()),
        }
    }

    /// Takes no lock if the database is up to date.
    pub async fn migrate<M: MigratorTrait>(&self, keep: bool) -> Result<(), DbErr> {
        if migration::is_current::<M>(self).await {
            return Ok(());
        }
        let transaction = self.transaction().await?;
        migration::upgrade::<M>(&transaction).await?;
        if keep { transaction.commit().await } else { transaction.rollback().await }
    }

    pub async fn close(&self) {
        if let Self::Pool(pool) = self
            && let Err(cause) = pool.close_by_ref().await
        {
            tracing::warn!(%cause, "a database did not close cleanly");
        }
    }

    pub fn is_postgres(&self) -> bool {
        self.get_database_backend() == DbBackend::Postgres
    }

    /// Parameters are `$1`, `$2` and so on, which both databases read.
    pub fn statement(&self, sql: &str, values: impl IntoIterator<Item = sea_orm::Value>) -> Statement {
        Statement::from_sql_and_values(self.get_database_backend(), sql, values)
    }

    /// `start`, and then `IN` with a parameter for each key.
    pub fn statement_in(&self, start: &str, keys: Vec<impl Into<sea_orm::Value>>) -> Statement {
        let places: Vec<String> = (1..=keys.len()).map(|number| format!("${number}")).collect();
        self.statement(&format!("{start} IN ({})", places.join(", ")), keys.into_iter().map(Into::into))
    }

    /// For a whole table. `Select::all` first collects the driver's rows, which take several times the memory.
    pub async fn streamed<E: EntityTrait>(&self, select: Select<E>) -> Result<Vec<E::Model>, DbErr> {
        self.stream(select.build(self.get_database_backend()), |row| E::Model::from_query_result(row, ""))
            .await
    }

    pub async fn stream<T>(
        &self,
        statement: Statement,
        read: impl Fn(&QueryResult) -> Result<T, DbErr>,
    ) -> Result<Vec<T>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let read = |row: Result<QueryResult, DbErr>| read(&row?);
        on_either!(self, db => sea_orm::StreamTrait::stream_raw(db, statement).await?.map(read).try_collect().await)
    }

    pub async fn rows<T: sea_orm::TryGetableMany>(&self, statement: Statement) -> Result<Vec<T>, DbErr> {
        self.query_all_raw(statement).await?.iter().map(QueryResult::try_get_many_by_index).collect()
    }
}

#[async_trait]
impl ConnectionTrait for Connection {
    fn get_database_backend(&self) -> DbBackend {
        on_either!(self, db => db.get_database_backend())
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        on_either!(self, db => db.execute_raw(statement).await)
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        on_either!(self, db => db.execute_unprepared(sql).await)
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        on_either!(self, db => db.query_one_raw(statement).await)
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        on_either!(self, db => db.query_all_raw(statement).await)
    }
}

pub(super) fn timed_out() -> DbErr {
    DbErr::Custom("it did not answer in time".to_owned())
}

/// Inserts any number of rows, a batch at a time.
pub(super) async fn insert_all<A>(db: &Connection, rows: Vec<A>) -> Result<(), DbErr>
where
    A: sea_orm::ActiveModelTrait + Send,
    <A::Entity as EntityTrait>::Model: sea_orm::IntoActiveModel<A>,
{
    for batch in rows.chunks(BATCH) {
        sea_orm::Insert::many(batch.to_vec()).exec_without_returning(db).await?;
    }
    Ok(())
}
