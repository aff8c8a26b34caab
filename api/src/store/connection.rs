//! Statements and transactions, the same for SQLite and PostgreSQL.

use std::{sync::Arc, time::Duration};

use async_trait::async_trait;
use futures_util::{StreamExt, TryStreamExt};
use migration::MigratorTrait;
use sea_orm::{
    ConnectionTrait, DatabaseExecutor, DatabaseTransaction, DbBackend, DbErr, EntityTrait,
    ExecResult, FromQueryResult, Iterable, PrimaryKeyToColumn, QueryResult, QueryTrait, Select,
    SqliteTransactionMode, Statement, StreamTrait, TransactionOptions, TransactionTrait,
    sea_query::OnConflict,
};

use super::pool::{Pool, Share, Turn};

/// Rows in one statement, well below either database's limit on parameters.
pub const BATCH: usize = 1000;

/// What a list of keys can be made of.
pub(super) trait ListKey: serde::Serialize + Sized {
    const SQL_TYPE: &str;

    fn array(keys: Vec<Self>) -> sea_orm::Value;
}

impl ListKey for i64 {
    const SQL_TYPE: &str = "BIGINT";

    fn array(keys: Vec<Self>) -> sea_orm::Value {
        keys.into()
    }
}

impl ListKey for String {
    const SQL_TYPE: &str = "TEXT";

    fn array(keys: Vec<Self>) -> sea_orm::Value {
        keys.into()
    }
}

pub(super) enum Connection {
    Pool(Pool),
    Transaction(Box<OpenTransaction>),
}

/// A transaction, with what its connection counts against.
pub(super) struct OpenTransaction {
    db: DatabaseTransaction,
    share: Arc<Share>,
    _turn: Turn,
}

impl Connection {
    /// Takes SQLite's write lock at once: a deferred transaction that later writes fails without
    /// waiting.
    async fn transaction(&self) -> Result<OpenTransaction, DbErr> {
        let Self::Pool(pool) = self else {
            return Err(DbErr::Custom("transactions do not nest".to_owned()));
        };
        let options = TransactionOptions {
            sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
            ..Default::default()
        };
        let turn = pool.share.turn().await?;
        Ok(OpenTransaction {
            db: pool.db.begin_with_options(options).await?,
            share: pool.share.clone(),
            _turn: turn,
        })
    }

    /// PostgreSQL ends the transaction if it is left `idle`, so that an instance which has frozen
    /// cannot hold the others up for good. It ends a statement that takes `longest`, by when
    /// whoever sent it has given up.
    pub async fn begin(&self, idle: Duration, longest: Duration) -> Result<Self, DbErr> {
        let open = self.transaction().await?;
        if self.is_postgres() {
            let idle = idle.as_millis();
            let longest = longest.as_millis();
            let limits = format!(
                "SET LOCAL idle_in_transaction_session_timeout = {idle}; \
                 SET LOCAL statement_timeout = {longest}"
            );
            open.db.execute_unprepared(&limits).await?;
        }
        Ok(Self::Transaction(Box::new(open)))
    }

    fn share(&self) -> &Share {
        match self {
            Self::Pool(pool) => &pool.share,
            Self::Transaction(open) => &open.share,
        }
    }

    fn executor(&self) -> DatabaseExecutor<'_> {
        match self {
            Self::Pool(pool) => DatabaseExecutor::Connection(&pool.db),
            Self::Transaction(open) => DatabaseExecutor::Transaction(&open.db),
        }
    }

    /// A statement on the pool waits for its turn. A transaction has one already.
    async fn turn(&self) -> Result<Option<Turn>, DbErr> {
        match self {
            Self::Pool(pool) => pool.share.turn().await.map(Some),
            Self::Transaction(_) => Ok(None),
        }
    }

    /// How many statements have failed so far, in its pool.
    pub fn failures(&self) -> u64 {
        self.share().failures()
    }

    /// SQLite only.
    pub async fn copy_to(&self, file: &std::path::Path) -> Result<(), DbErr> {
        let vacuum = self.statement("VACUUM INTO $1", [file.to_string_lossy().as_ref().into()]);
        self.execute_raw(vacuum).await?;
        Ok(())
    }

    pub async fn commit(self) -> Result<(), DbErr> {
        match self {
            Self::Transaction(open) => open.share.count_failure(open.db.commit().await),
            Self::Pool(_) => Ok(()),
        }
    }

    pub async fn rollback(self) -> Result<(), DbErr> {
        match self {
            Self::Transaction(open) => open.db.rollback().await,
            Self::Pool(_) => Ok(()),
        }
    }

    /// Takes no lock if the database is up to date.
    pub async fn migrate<M: MigratorTrait>(&self, keep: bool) -> Result<(), DbErr> {
        if migration::is_current::<M>(self).await {
            return Ok(());
        }
        let open = self.transaction().await?;
        if self.is_postgres() {
            open.db
                .execute_unprepared("SET LOCAL statement_timeout = 0")
                .await?;
        }
        migration::upgrade::<M>(&open.db).await?;
        if keep {
            open.db.commit().await
        } else {
            open.db.rollback().await
        }
    }

    /// In a transaction, which may yet be rolled back.
    pub async fn migrate_within<M: MigratorTrait>(&self) -> Result<(), DbErr> {
        match self {
            Self::Transaction(open) => migration::upgrade::<M>(&open.db).await,
            Self::Pool(_) => Err(DbErr::Custom("there is no transaction".to_owned())),
        }
    }

    pub async fn close(&self) {
        if let Self::Pool(pool) = self
            && let Err(cause) = pool.db.close_by_ref().await
        {
            tracing::warn!(%cause, "a database did not close cleanly");
        }
    }

    pub fn is_postgres(&self) -> bool {
        self.get_database_backend() == DbBackend::Postgres
    }

    /// Parameters are `$1`, `$2` and so on, which both databases read.
    pub fn statement(
        &self,
        sql: &str,
        values: impl IntoIterator<Item = sea_orm::Value>,
    ) -> Statement {
        Statement::from_sql_and_values(self.get_database_backend(), sql, values)
    }

    /// `start`, and then `IN` with a parameter for each key.
    pub fn statement_in(&self, start: &str, keys: Vec<impl Into<sea_orm::Value>>) -> Statement {
        let parameters: Vec<String> = (1..=keys.len())
            .map(|number| format!("${number}"))
            .collect();
        let sql = format!("{start} IN ({})", parameters.join(", "));
        self.statement(&sql, keys.into_iter().map(Into::into))
    }

    /// The same with one parameter for all the keys, so that one prepared statement serves any number.
    pub fn statement_among<K: ListKey>(&self, start: &str, keys: Vec<K>) -> Statement {
        let (test, keys) = self.among(1, keys);
        self.statement(&format!("{start} {test}"), [keys])
    }

    /// What follows a column to say that it has one of these keys, and the parameter of that number.
    pub fn among<K: ListKey>(&self, number: usize, keys: Vec<K>) -> (String, sea_orm::Value) {
        if !self.is_postgres() {
            let test = format!("IN (SELECT value FROM json_each(${number}))");
            return (test, serde_json::json!(keys).to_string().into());
        }
        // In a subquery, the planner cannot see how many they are, and so keeps its plan.
        let test = format!("= ANY(CAST((SELECT ${number}) AS {}[]))", K::SQL_TYPE);
        (test, K::array(keys))
    }

    /// For a whole table. `Select::all` first collects the driver's rows, which take several times
    /// the memory.
    pub async fn streamed<E: EntityTrait>(
        &self,
        select: Select<E>,
    ) -> Result<Vec<E::Model>, DbErr> {
        let statement = select.build(self.get_database_backend());
        self.stream(statement, |row| E::Model::from_query_result(row, ""))
            .await
    }

    pub async fn stream<T>(
        &self,
        statement: Statement,
        read: impl Fn(&QueryResult) -> Result<T, DbErr>,
    ) -> Result<Vec<T>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let read = |row: Result<QueryResult, DbErr>| read(&row?);
        let _turn = self.turn().await?;
        let rows = match self {
            Self::Pool(pool) => pool.db.stream_raw(statement).await?.boxed(),
            Self::Transaction(open) => open.db.stream_raw(statement).await?.boxed(),
        };
        self.share()
            .count_failure(rows.map(read).try_collect().await)
    }

    pub async fn rows<T: sea_orm::TryGetableMany>(
        &self,
        statement: Statement,
    ) -> Result<Vec<T>, DbErr> {
        let rows = self.query_all_raw(statement).await?;
        rows.iter()
            .map(QueryResult::try_get_many_by_index)
            .collect()
    }
}

#[async_trait]
impl ConnectionTrait for Connection {
    fn get_database_backend(&self) -> DbBackend {
        self.executor().get_database_backend()
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let _turn = self.turn().await?;
        let outcome = self.executor().execute_raw(statement).await;
        self.share().count_failure(outcome)
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        let _turn = self.turn().await?;
        let outcome = self.executor().execute_unprepared(sql).await;
        self.share().count_failure(outcome)
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let _turn = self.turn().await?;
        let outcome = self.executor().query_one_raw(statement).await;
        self.share().count_failure(outcome)
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let _turn = self.turn().await?;
        let outcome = self.executor().query_all_raw(statement).await;
        self.share().count_failure(outcome)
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
        sea_orm::Insert::many(batch.to_vec())
            .exec_without_returning(db)
            .await?;
    }
    Ok(())
}

/// Stores the row, in place of any that has its key.
pub(super) async fn upsert<A>(db: &Connection, row: A) -> Result<(), DbErr>
where
    A: sea_orm::ActiveModelTrait + Send,
    <A::Entity as EntityTrait>::Model: sea_orm::IntoActiveModel<A>,
{
    let key = <A::Entity as EntityTrait>::PrimaryKey::iter().map(PrimaryKeyToColumn::into_column);
    let others = <A::Entity as EntityTrait>::Column::iter()
        .filter(|column| <A::Entity as EntityTrait>::PrimaryKey::from_column(*column).is_none());
    let replace = OnConflict::columns(key).update_columns(others).to_owned();
    A::Entity::insert(row)
        .on_conflict(replace)
        .exec_without_returning(db)
        .await?;
    Ok(())
}
