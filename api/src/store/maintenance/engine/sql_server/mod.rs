//! SQL Server, for mapped tables. All of its SQL is in [`statements`].

mod catalog;
mod column;
mod connection;
mod faults;
mod page;
mod pool;
mod record;
mod session;
mod statements;
mod writes;

use std::{collections::BTreeMap, path::Path, sync::Arc, time::Duration};

use async_trait::async_trait;
use rules::{Database, LaborId};

use super::{
    Cause, Column, Criteria, Engine, EngineResult, Fault, Layout, ListedTable, Reads, Reference,
    Row, ScriptNeeds, Table, TableName, Transaction, Wanted, WorkRow, WorkSource,
};
use crate::store::{
    Page, Paging,
    location::{READERS, SqlServerAddress, WRITERS},
};
use catalog::User;
use connection::Connection;
use pool::Pool;
use record::Record;
use session::Session;
use statements::{
    MAX_PARAMETERS, Statement,
    rows::{self, Locking},
    script, work,
};

const PROBE_TIMEOUT: Duration = Duration::from_secs(10);

/// The pools, or one transaction.
pub struct SqlServer {
    session: Session,
}

pub async fn probe(address: &SqlServerAddress) -> EngineResult {
    let opened = Connection::open(address, PROBE_TIMEOUT).await;
    opened.map(drop).map_err(faults::with_advice)
}

fn only_mapped() -> Fault {
    let message = "On SQL Server, LaborLink makes no labor table of its own. Connect the \
                   maintenance system's table, with a table map.";
    Fault::new(Cause::Unusable, message)
}

/// All the keys, in as many parts as the server needs. None stands for every Labor.
fn batches(keys: Option<&[i64]>) -> Vec<Option<&[i64]>> {
    match keys {
        Some(keys) => keys.chunks(MAX_PARAMETERS).map(Some).collect(),
        None => vec![None],
    }
}

fn row(mut record: Record) -> Row {
    let key = record.number();
    let mut values = record.rest();
    let mut garbled = Vec::new();
    for (index, value) in values.iter_mut().enumerate() {
        if let Some(text) = value.as_mut().filter(|text| text.contains('\0')) {
            *text = text.replace('\0', " ");
            garbled.push(index);
        }
    }
    Row {
        key,
        values,
        garbled,
    }
}

impl SqlServer {
    pub fn open(address: &Arc<SqlServerAddress>, database: &Database) -> EngineResult<Self> {
        if !database.is_mapped() {
            return Err(only_mapped());
        }
        let session = Session::Pools {
            reads: Pool::new(address.clone(), READERS)?,
            writes: Pool::new(address.clone(), WRITERS)?,
        };
        Ok(Self { session })
    }

    async fn read(&self, layout: &Layout, wanted: Wanted<'_>) -> EngineResult<Vec<Row>> {
        let locking = match self.session {
            Session::Transaction { .. } => Locking::ForUpdate,
            Session::Pools { .. } => Locking::None,
        };
        let Some(statement) = rows::labors(layout, wanted, locking) else {
            return Ok(Vec::new());
        };
        let records = self.session.run(statement).await?;
        Ok(records.into_iter().map(row).collect())
    }

    async fn by_keys(&self, layout: &Layout, keys: &[i64]) -> EngineResult<Vec<Row>> {
        let mut rows = Vec::new();
        for batch in keys.chunks(MAX_PARAMETERS) {
            rows.extend(self.read(layout, Wanted::Keys(batch)).await?);
        }
        Ok(rows)
    }

    async fn work_of(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<Vec<WorkRow>> {
        let mut rows = Vec::new();
        for batch in batches(keys) {
            for mut record in self.session.run(work::rows(layout, source, batch)).await? {
                rows.push(WorkRow {
                    labor: record.number(),
                    key: record.text(),
                    saved: record.rest(),
                });
            }
        }
        Ok(rows)
    }

    /// The server folds the case of every letter, and a Labor ID only that of ASCII.
    async fn folded_ids(
        &self,
        statement: Statement,
        wanted: Option<&LaborId>,
    ) -> EngineResult<Vec<String>> {
        let records = self.session.run(statement).await?;
        let ids = records
            .into_iter()
            .map(|mut record| record.text().to_ascii_lowercase())
            .filter(|id| wanted.is_none_or(|wanted| *id == wanted.folded()));
        Ok(ids.collect())
    }
}

#[async_trait]
impl Reads for SqlServer {
    async fn describe(&self, names: &[TableName]) -> EngineResult<Vec<Table>> {
        catalog::describe(&self.session, names).await
    }

    async fn references(&self, table: &Table) -> EngineResult<Vec<Reference>> {
        catalog::references(&self.session, table).await
    }

    async fn rows(&self, layout: &Arc<Layout>, wanted: Wanted<'_>) -> EngineResult<Vec<Row>> {
        match wanted {
            Wanted::Keys(keys) => self.by_keys(layout, keys).await,
            _ => self.read(layout, wanted).await,
        }
    }

    async fn values(
        &self,
        table: &Table,
        columns: &[&Column],
        most: usize,
    ) -> EngineResult<Vec<Vec<Option<String>>>> {
        let statement = rows::distinct_values(table, columns, most);
        let records = self.session.run(statement).await?;
        Ok(records.into_iter().map(Record::rest).collect())
    }

    async fn highest(&self, table: &Table, column: &Column, at_most: i64) -> EngineResult<i64> {
        let statement = rows::highest(table, column, at_most);
        self.session.number(statement).await
    }

    async fn work_counts(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<BTreeMap<i64, i64>> {
        let mut counts = BTreeMap::new();
        for batch in batches(keys) {
            for mut record in self
                .session
                .run(work::counts(layout, source, batch))
                .await?
            {
                counts.insert(record.number(), record.number());
            }
        }
        Ok(counts)
    }

    async fn receipt(&self, receipts: &TableName, id: &str) -> EngineResult<Option<String>> {
        let statement = statements::writes::receipt(receipts, id);
        let found = self.session.run(statement).await?.pop();
        Ok(found.map(|mut record| record.text()))
    }
}

#[async_trait]
impl Engine for SqlServer {
    async fn tables(&self) -> EngineResult<Vec<ListedTable>> {
        catalog::tables(&self.session).await
    }

    async fn page(
        &self,
        layout: &Arc<Layout>,
        criteria: &Criteria,
        paging: &Paging,
    ) -> EngineResult<Page<Row>> {
        self.pick_page(layout, criteria, paging).await
    }

    async fn other_ids(&self, layout: &Layout, id: Option<&LaborId>) -> EngineResult<Vec<String>> {
        match rows::other_ids(layout, id) {
            Some(statement) => self.folded_ids(statement, id).await,
            None => Ok(Vec::new()),
        }
    }

    async fn work_rows(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<Vec<WorkRow>> {
        self.work_of(layout, source, keys).await
    }

    async fn ids_in_work(
        &self,
        source: &WorkSource,
        id: Option<&LaborId>,
    ) -> EngineResult<Vec<String>> {
        let statement = rows::ids_in_work(&source.table, &source.column, id);
        self.folded_ids(statement, id).await
    }

    async fn begin(&self, limit: Duration) -> EngineResult<Box<dyn Transaction>> {
        let session = self.session.begin(limit).await?;
        Ok(Box::new(Self { session }))
    }

    async fn role(&self) -> EngineResult<String> {
        Ok(User::of(&self.session).await?.name)
    }

    async fn script(&self, needs: &ScriptNeeds<'_>) -> EngineResult<String> {
        let user = User::of(&self.session).await?;
        Ok(script::write(needs, &user.database, &user.name))
    }

    async fn is_migrated(&self) -> bool {
        false
    }

    async fn migrate(&self, _: bool) -> EngineResult {
        Err(only_mapped())
    }

    async fn copy_to(&self, _: &Path) -> EngineResult {
        Err(Fault::new(Cause::Unusable, "It is no file."))
    }

    async fn close(&self) {
        self.session.close();
    }
}
