//! SQLite and PostgreSQL, whose SQL is nearly the same. [`Dialect`] has the differences.

mod catalog;
mod dialect;
mod page;
mod postgres;
mod rows;
mod script;
mod sqlite;
mod work;
mod writes;

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Arc, Mutex},
    time::Duration,
};

use migration::maintenance::Migrator;
use rules::{Database, LaborId};
use sea_orm::{ConnectionTrait, DbErr, RuntimeErr, prelude::async_trait::async_trait};

use super::{
    Cause, Column, Criteria, Engine, EngineResult, Fault, Layout, ListedTable, Reads, Reference,
    Row, ScriptNeeds, Table, TableName, Transaction, Wanted, WorkRow, WorkSource,
};
use crate::store::{
    Location, Page, Paging,
    connection::Connection,
    location::{OpenMode, PoolSettings, Pools},
};
use dialect::{Dialect, quoted, quoted_table};
pub use postgres::probe;

/// For a connection, and for another program's lock.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(2);
/// How long a transaction may sit idle before the server ends it.
const IDLE_TIMEOUT: Duration = Duration::from_secs(10);

/// The pool, or one transaction.
pub struct Sql {
    db: Connection,
    /// Where transactions begin. None in one.
    writes: Option<Connection>,
    dialect: Dialect,
    reader: Mutex<Option<Arc<rows::Reader>>>,
}

impl Sql {
    pub async fn open(
        location: &Location,
        database: &Database,
        create: bool,
    ) -> EngineResult<Self> {
        let mode = match (database.is_migrated(), create) {
            (true, true) => OpenMode::Creating,
            (true, false) => OpenMode::Owner,
            _ if database.is_written_to() => OpenMode::Guest,
            _ => OpenMode::ReadOnly,
        };
        // Whatever keeps a connection from being made, the change itself has not been refused.
        let connecting = async {
            let settings = PoolSettings {
                mode,
                timeout: CONNECT_TIMEOUT,
                is_budgeted: true,
            };
            let Pools { reads, writes } = location.connect(settings).await?;
            Ok(Self {
                dialect: Dialect::of(&reads).await?,
                db: reads,
                writes: Some(writes),
                reader: Mutex::default(),
            })
        };
        connecting.await.map_err(|fault: Fault| match fault.cause {
            Cause::Rule => Fault {
                cause: Cause::Outage,
                ..fault
            },
            _ => fault,
        })
    }
}

impl From<DbErr> for Fault {
    fn from(cause: DbErr) -> Self {
        match &cause {
            DbErr::Conn(RuntimeErr::SqlxError(error))
            | DbErr::Exec(RuntimeErr::SqlxError(error))
            | DbErr::Query(RuntimeErr::SqlxError(error)) => Self::from(&**error),
            DbErr::Migration(sentence) => Self::new(Cause::Unusable, sentence),
            _ => Self::new(Cause::Outage, cause),
        }
    }
}

impl From<&sqlx::Error> for Fault {
    fn from(error: &sqlx::Error) -> Self {
        match error {
            sqlx::Error::Database(reported) => {
                let code = reported.code().unwrap_or_default();
                let cause = match reported.try_downcast_ref::<sqlx::postgres::PgDatabaseError>() {
                    Some(reported) => postgres::cause(reported),
                    None => sqlite::cause(&code),
                };
                Self::new(cause, reported.message())
            }
            sqlx::Error::Tls(cause) => Self::new(Cause::Tls, cause),
            sqlx::Error::Io(cause) if is_tls_error(cause) => Self::new(Cause::Tls, cause),
            sqlx::Error::Io(cause) => Self::new(Cause::Host, cause),
            _ => Self::new(Cause::Outage, error),
        }
    }
}

fn is_tls_error(error: &std::io::Error) -> bool {
    error
        .get_ref()
        .is_some_and(|inner| inner.is::<rustls::Error>())
}

#[async_trait]
impl Reads for Sql {
    async fn describe(&self, names: &[TableName]) -> EngineResult<Vec<Table>> {
        catalog::describe(self, names).await
    }

    async fn references(&self, table: &Table) -> EngineResult<Vec<Reference>> {
        catalog::references(self, table).await
    }

    async fn rows(&self, layout: &Arc<Layout>, wanted: Wanted<'_>) -> EngineResult<Vec<Row>> {
        self.reader(layout).rows(self, wanted).await
    }

    async fn values(
        &self,
        table: &Table,
        columns: &[&Column],
        most: usize,
    ) -> EngineResult<Vec<Vec<Option<String>>>> {
        rows::values(self, table, columns, most).await
    }

    async fn highest(&self, table: &Table, column: &Column, at_most: i64) -> EngineResult<i64> {
        let table = quoted_table(&table.name);
        let column = quoted(&column.name);
        let select = format!(
            "SELECT CAST(max({column}) AS BIGINT) FROM {table} WHERE {column} <= {at_most}"
        );
        let statement = self.db.statement(&select, []);
        let mut rows = self.db.rows::<Option<i64>>(statement).await?;
        Ok(rows.pop().flatten().unwrap_or(0))
    }

    async fn work_counts(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<BTreeMap<i64, i64>> {
        work::counts(self, layout, source, keys).await
    }

    async fn receipt(&self, receipts: &TableName, id: &str) -> EngineResult<Option<String>> {
        let receipts = quoted_table(receipts);
        let select = format!("SELECT outcome FROM {receipts} WHERE id = $1");
        let statement = self.db.statement(&select, [id.into()]);
        Ok(self.db.rows::<String>(statement).await?.pop())
    }
}

#[async_trait]
impl Engine for Sql {
    async fn tables(&self) -> EngineResult<Vec<ListedTable>> {
        catalog::tables(self).await
    }

    async fn page(
        &self,
        layout: &Arc<Layout>,
        criteria: &Criteria,
        paging: &Paging,
    ) -> EngineResult<Page<Row>> {
        self.reader(layout).page(self, criteria, paging).await
    }

    async fn other_ids(&self, layout: &Layout, id: Option<&LaborId>) -> EngineResult<Vec<String>> {
        rows::other_ids(self, layout, id).await
    }

    async fn work_rows(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<Vec<WorkRow>> {
        work::rows(self, layout, source, keys).await
    }

    async fn ids_in_work(
        &self,
        source: &WorkSource,
        id: Option<&LaborId>,
    ) -> EngineResult<Vec<String>> {
        work::ids(self, source, id).await
    }

    async fn begin(&self, limit: Duration) -> EngineResult<Box<dyn Transaction>> {
        let pool = self.writes.as_ref().unwrap_or(&self.db);
        let db = pool.begin(IDLE_TIMEOUT, limit).await?;
        if db.is_postgres() {
            db.execute_unprepared("SET CONSTRAINTS ALL IMMEDIATE")
                .await?;
        }
        Ok(Box::new(Self {
            db,
            writes: None,
            dialect: self.dialect,
            reader: Mutex::default(),
        }))
    }

    async fn role(&self) -> EngineResult<String> {
        if self.dialect == Dialect::Sqlite {
            return Ok(String::new());
        }
        let statement = self.db.statement("SELECT current_user::text", []);
        Ok(self.db.rows::<String>(statement).await?.concat())
    }

    async fn script(&self, needs: &ScriptNeeds<'_>) -> EngineResult<String> {
        script::write(self, needs).await
    }

    async fn is_migrated(&self) -> bool {
        migration::is_current::<Migrator>(&self.db).await
    }

    async fn migrate(&self, keep: bool) -> EngineResult {
        Ok(self.db.migrate::<Migrator>(keep).await?)
    }

    async fn analyze(&self) -> EngineResult {
        if self.db.is_postgres() {
            self.db.execute_unprepared("ANALYZE labor").await?;
        }
        Ok(())
    }

    async fn copy_to(&self, file: &Path) -> EngineResult {
        Ok(self.db.copy_to(file).await?)
    }

    async fn close(&self) {
        self.forget_reader();
        if let Some(writes) = &self.writes {
            writes.close().await;
        }
        self.db.close().await;
    }
}
