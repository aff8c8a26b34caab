//! One connection, kept from statement to statement. The pool pings each that it gets back, which
//! would double the round trips of a busy reader.

use std::sync::Arc;

use sea_orm::{
    DbBackend, DbErr, QueryResult, RuntimeErr, Statement, Values,
    sqlx::{self, AssertSqlSafe, Postgres, Sqlite, pool::PoolConnection},
};
use sea_query_sqlx::SqlxValues;

use super::pool::{Pool, Turn};

pub(super) struct KeptConnection {
    pool: Pool,
    turn: Option<Turn>,
    sqlite: Option<PoolConnection<Sqlite>>,
    postgres: Option<PoolConnection<Postgres>>,
}

impl From<Pool> for KeptConnection {
    fn from(pool: Pool) -> Self {
        Self {
            pool,
            turn: None,
            sqlite: None,
            postgres: None,
        }
    }
}

impl KeptConnection {
    pub fn release(&mut self) {
        self.sqlite = None;
        self.postgres = None;
        self.turn = None;
    }

    /// The connection is kept only if this succeeds. After a failure or a time-out the pool
    /// examines it.
    pub async fn query_all(&mut self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");

        if self.pool.share.is_budget_used_up() {
            self.release();
        }
        let turn = match self.turn.take() {
            Some(turn) => turn,
            None => self.pool.share.turn().await?,
        };
        let db = &self.pool.db;
        let rows = match db.get_database_backend() {
            DbBackend::Postgres => {
                let pool = db.get_postgres_connection_pool();
                fetch(pool, &mut self.postgres, statement).await
            }
            _ => {
                let pool = db.get_sqlite_connection_pool();
                fetch(pool, &mut self.sqlite, statement).await
            }
        };
        let rows = rows.map_err(|cause| DbErr::Query(RuntimeErr::SqlxError(Arc::new(cause))))?;
        self.turn = Some(turn);
        Ok(rows)
    }
}

/// On the connection that is kept, or else on a new one, which is then kept.
async fn fetch<D: sqlx::Database>(
    pool: &sqlx::Pool<D>,
    kept: &mut Option<PoolConnection<D>>,
    statement: Statement,
) -> sqlx::Result<Vec<QueryResult>>
where
    for<'c> &'c mut D::Connection: sqlx::Executor<'c, Database = D>,
    SqlxValues: sqlx::IntoArguments<D>,
    QueryResult: From<D::Row>,
{
    let mut connection = match kept.take() {
        Some(connection) => connection,
        None => pool.acquire().await?,
    };
    let values = SqlxValues(statement.values.unwrap_or(Values(Vec::new())));
    let query = sqlx::query_with(AssertSqlSafe(statement.sql), values);
    let rows = query.fetch_all(&mut *connection).await?;
    *kept = Some(connection);
    Ok(rows.into_iter().map(QueryResult::from).collect())
}
