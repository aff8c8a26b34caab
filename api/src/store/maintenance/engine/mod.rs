//! The seam: all that LaborLink asks of an entity database. Only what is in this folder knows an
//! engine's SQL, catalog or errors. To add an engine, implement the three traits, and name it in
//! [`open`].

mod catalog;
mod fault;
mod layout;
mod sql;
mod sql_server;

use std::{collections::BTreeMap, path::Path, sync::Arc, time::Duration};

use rules::{Database, EmailKey, LaborId, Rights};
use sea_orm::prelude::async_trait::async_trait;
use uuid::Uuid;

pub use catalog::{Column, Kind, ListedTable, Reference, Sequence, Table, TableName, Target};
pub use fault::{Cause, EngineResult, Fault};
pub use layout::{AllowedValues, Layout, LookupTable, MappedField, Status, WorkSource};

use crate::store::{Location, Page, Paging};

pub const RECEIPTS: &str = "laborlink_receipt";

/// A row of the labor table, as text.
#[derive(Clone, Debug)]
pub struct Row {
    pub key: i64,
    /// One for each of [`Layout::fields`], and then the label for each of those that has a lookup.
    pub values: Vec<Option<String>>,
    /// The indexes of the `values` whose bytes were not UTF-8.
    pub garbled: Vec<usize>,
}

/// Which rows to read. An engine may return more than it is asked for by ID or email: the real
/// comparison is made in Rust.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    /// This many, by their keys.
    First(usize),
    /// In a transaction they are locked.
    Keys(&'a [i64]),
    Id(&'a LaborId),
    Email(&'a EmailKey),
    Guid(Uuid),
    Member(i64),
    /// The one row that is read though it is no Labor.
    Template,
}

/// What a page's rows have in common.
#[derive(Default)]
pub struct Criteria {
    pub search: Option<String>,
    pub labor_ids: Option<Vec<LaborId>>,
    pub keys: Vec<KeyFilter>,
    pub has_guid: Option<bool>,
    pub active: Option<bool>,
    pub after: Option<Cursor>,
}

/// Passes the rows that have one of these keys, or all the others.
pub struct KeyFilter {
    pub keys: Vec<i64>,
    pub is_among: bool,
}

/// The last row on the page before.
pub struct Cursor {
    pub folded_id: String,
    pub key: i64,
}

/// What is written to a column.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// The database converts it to the column's type.
    Text(Option<String>),
    Now,
    /// What the template row has there.
    Template,
}

pub type Cells<'a> = Vec<(&'a Column, Cell)>;

/// One row of work: its Labor's key, what tells it from the others, and its [`WorkSource::saved`]
/// columns.
pub struct WorkRow {
    pub labor: i64,
    pub key: String,
    pub saved: Vec<Option<String>>,
}

/// Rows of work that go from one Labor to another.
pub struct Move<'a> {
    pub source: &'a WorkSource,
    pub from: i64,
    pub to: i64,
    /// Sorted.
    pub rows: &'a [String],
    pub copies: Cells<'a>,
}

impl Move<'_> {
    /// Whether the column that refers to the Labor gets its value from `copies`, as in an undo.
    pub fn copies_its_own_column(&self) -> bool {
        self.copies
            .iter()
            .any(|(column, _)| **column == self.source.column)
    }
}

/// What the owner's script has to allow.
pub struct ScriptNeeds<'a> {
    pub layout: &'a Layout,
    pub work: &'a [WorkSource],
    pub rights: Rights,
    /// The columns of the labor table that are updated. With none, nothing is written at all.
    pub updated: &'a [&'a Column],
    pub role: &'a str,
}

impl ScriptNeeds<'_> {
    fn tables_read(&self) -> Vec<&Table> {
        let mut read = vec![&self.layout.table];
        read.extend(self.layout.lookups().map(|(_, lookup)| &lookup.table));
        read.extend(self.work.iter().map(|work| &work.table));
        read
    }
}

/// A script's statements under a comment, if there are any.
fn script_section(about: &str, statements: &[String]) -> Option<String> {
    if statements.is_empty() {
        return None;
    }
    Some(format!("-- {about}\n{};\n", statements.join(";\n")))
}

/// What is asked inside a transaction and outside one.
#[async_trait]
pub trait Reads: Send + Sync {
    /// The tables with these names, in any case. A name with no schema is one that needs none.
    async fn describe(&self, names: &[TableName]) -> EngineResult<Vec<Table>>;

    /// The table that this name means, if there is one.
    async fn find_table(&self, name: &TableName) -> EngineResult<Option<Table>> {
        let found = self.describe(std::slice::from_ref(name)).await?;
        Ok(name.find(&found).cloned())
    }

    /// The foreign keys that point at this table.
    async fn references(&self, table: &Table) -> EngineResult<Vec<Reference>>;

    async fn rows(&self, layout: &Arc<Layout>, wanted: Wanted<'_>) -> EngineResult<Vec<Row>>;

    /// The distinct values that these columns have together, in the order of the first.
    async fn values(
        &self,
        table: &Table,
        columns: &[&Column],
        most: usize,
    ) -> EngineResult<Vec<Vec<Option<String>>>>;

    /// In any row, Labor or not. 0 for none.
    async fn highest(&self, table: &Table, column: &Column, at_most: i64) -> EngineResult<i64>;

    /// By the Labor's key, for those that have any.
    async fn work_counts(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<BTreeMap<i64, i64>>;

    async fn receipt(&self, receipts: &TableName, id: &str) -> EngineResult<Option<String>>;
}

#[async_trait]
pub trait Engine: Reads {
    /// Every table, with the names of its columns.
    async fn tables(&self) -> EngineResult<Vec<ListedTable>>;

    /// In the order of their folded Labor IDs, and then of their keys. The cursors are left blank.
    async fn page(
        &self,
        layout: &Arc<Layout>,
        criteria: &Criteria,
        paging: &Paging,
    ) -> EngineResult<Page<Row>>;

    /// The Labor IDs of the rows that are no labors: this one, or all.
    async fn other_ids(&self, layout: &Layout, id: Option<&LaborId>) -> EngineResult<Vec<String>>;

    /// Of these labors, or of all.
    async fn work_rows(
        &self,
        layout: &Layout,
        source: &WorkSource,
        keys: Option<&[i64]>,
    ) -> EngineResult<Vec<WorkRow>>;

    /// The folded Labor IDs that a column of work holds: this one, or all.
    async fn ids_in_work(
        &self,
        source: &WorkSource,
        id: Option<&LaborId>,
    ) -> EngineResult<Vec<String>>;

    /// Any of its statements that takes longer than `limit` is ended.
    async fn begin(&self, limit: Duration) -> EngineResult<Box<dyn Transaction>>;

    /// The database user that it is connected as.
    async fn role(&self) -> EngineResult<String>;

    /// What the database's owner runs. It can be run again.
    async fn script(&self, needs: &ScriptNeeds<'_>) -> EngineResult<String>;

    /// Whether LaborLink's own tables are there, and up to date.
    async fn is_migrated(&self) -> bool;

    /// Makes or adopts LaborLink's own tables, and unless `keep`, rolls that back.
    async fn migrate(&self, keep: bool) -> EngineResult;

    /// Lets the planner look at LaborLink's own table again, where it has any use for that.
    async fn analyze(&self) -> EngineResult {
        Ok(())
    }

    /// For a database that is a file.
    async fn copy_to(&self, file: &Path) -> EngineResult;

    async fn close(&self);
}

#[async_trait]
pub trait Transaction: Reads {
    /// False if the receipt is there already. Another instance's open transaction makes this wait
    /// for its end.
    async fn claim(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult<bool>;

    async fn set_receipt(&self, receipts: &TableName, id: &str, outcome: &str) -> EngineResult;

    /// The rows have the same columns. Returns the key of each that was stored, in any order, and of
    /// several their Labor IDs too.
    async fn insert(
        &self,
        layout: &Layout,
        rows: &[Cells<'_>],
    ) -> EngineResult<Vec<(i64, Option<String>)>>;

    async fn update(&self, layout: &Layout, key: i64, cells: &Cells<'_>) -> EngineResult;

    async fn delete(&self, layout: &Layout, keys: &[i64]) -> EngineResult;

    /// Returns how many of the rows it found.
    async fn move_work(&self, layout: &Layout, moved: &Move<'_>) -> EngineResult<usize>;

    async fn commit(self: Box<Self>) -> EngineResult;

    async fn rollback(self: Box<Self>) -> EngineResult;
}

/// Only a database that LaborLink makes its own tables in is ever created, and only if `create`.
pub async fn open(
    location: &Location,
    database: &Database,
    create: bool,
) -> EngineResult<Box<dyn Engine>> {
    Ok(match location {
        Location::SqlServer(address) => Box::new(sql_server::SqlServer::open(address, database)?),
        _ => Box::new(sql::Sql::open(location, database, create).await?),
    })
}

/// Finds out why a database cannot be used, with more patience than [`open`] has.
pub async fn probe(location: &Location) -> EngineResult {
    match location {
        Location::File(_) => Ok(()),
        Location::Postgres(url) => sql::probe(url).await,
        Location::SqlServer(address) => sql_server::probe(address).await,
    }
}
