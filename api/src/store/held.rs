//! One connection, kept from statement to statement. The pool pings each that it gets back, which would
//! double the round trips of a busy reader.

use std::sync::Arc;

use sea_orm::{
    DbBackend, DbErr, QueryResult, RuntimeErr, Statement, Values,
    sqlx::{self, AssertSqlSafe, Postgres, Sqlite, pool::PoolConnection},
};
use sea_query_sqlx::SqlxValues;

use super::pool::{Pool, Turn};

pub(super) struct Held {
    pool: Pool,
    turn: Option<Turn>,
    sqlite: Option<PoolConnection<Sqlite>>,
    postgres: Option<PoolConnection<Postgres>>,
}

impl From<Pool> for Held {
    fn from(pool: Pool) -> Self {
        Self { pool, turn: None, sqlite: None, postgres: None }
    }
}

impl Held {
    pub fn release(&mut self) {
        (self.sqlite, self.postgres, self.turn) = (None, None, None);
    }

    /// The connection is kept only if this succeeds. After a failure or a time-out the pool examines it.
    pub async fn query_all(&mut self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        tracing::trace!(sql = statement.sql, "statement");
        let failed = |cause| DbErr::Query(RuntimeErr::SqlxError(Arc::new(cause)));
        let (sql, values) = (AssertSqlSafe(statement.sql), statement.values.unwrap_or(Values(Vec::new())));
        if self.pool.share.is_short() {
            self.release();
        }
        let turn = match self.turn.take() {
            Some(turn) => turn,
            None => self.pool.share.turn().await?,
        };
        macro_rules! on {
            ($slot:ident, $pool:ident) => {{
                let mut connection = match self.$slot.take() {
                    Some(connection) => connection,
                    None => self.pool.db.$pool().acquire().await.map_err(failed)?,
                };
                let rows = sqlx::query_with(sql, SqlxValues(values)).fetch_all(&mut *connection);
                let rows = rows.await.map_err(failed)?;
                (self.$slot, self.turn) = (Some(connection), Some(turn));
                Ok(rows.into_iter().map(QueryResult::from).collect())
            }};
        }
        match self.pool.db.get_database_backend() {
            DbBackend::Postgres => on!(postgres, get_postgres_connection_pool),
            _ => on!(sqlite, get_sqlite_connection_pool),
        }
    }
}
