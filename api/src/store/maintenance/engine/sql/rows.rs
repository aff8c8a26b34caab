//! Reading the labor table.

use std::{
    sync::{Arc, MutexGuard, PoisonError},
    time::Duration,
};

use rules::{EmailKey, LaborField, LaborId};
use sea_orm::{ConnectionTrait, DbErr, QueryResult, Statement, sqlx::Row as _};

use super::{
    super::{Column, EngineResult, Layout, LookupTable, Row, Table, Wanted},
    Dialect, Sql,
    dialect::{decode_at, labor_column, labor_key, only_text, quoted, quoted_table, text_at},
};
use crate::store::{
    coalesce::{Coalescer, Keyed},
    connection::{BATCH, Connection},
};

/// How long a statement may hold up the lookups behind it.
const LOOKUP_TIMEOUT: Duration = Duration::from_secs(5);

/// What a lookup table is called in a statement. No labor table has this name.
const LOOKUP: &str = "laborlink_lookup";

/// What is kept from one read to the next, while the layout stays the same.
pub struct Reader {
    pub(super) layout: Arc<Layout>,
    /// What is selected for a [`Row`].
    pub(super) columns: String,
    /// Up to and including the condition that a row is a Labor.
    select: String,
    by_key: Coalescer<Row>,
    /// None if the key serves as the ID.
    by_id: Option<Coalescer<RowById>>,
}

fn length(row: &QueryResult) -> usize {
    let in_postgres = row.try_as_pg_row().map(|row| row.len());
    let in_sqlite = row.try_as_sqlite_row().map(|row| row.len());
    in_postgres.or(in_sqlite).unwrap_or_default()
}

/// From the first so many columns.
fn to_row(row: &QueryResult, length: usize) -> Result<Row, DbErr> {
    let mut values = Vec::with_capacity(length);
    let mut garbled = Vec::new();
    for index in 1..length {
        let (text, is_garbled) = decode_at(row, index)?;
        if is_garbled {
            garbled.push(values.len());
        }
        values.push(text);
    }
    Ok(Row {
        key: row.try_get_by_index(0)?,
        values,
        garbled,
    })
}

impl Keyed for Row {
    type Key = i64;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        to_row(row, length(row))
    }

    fn key(&self) -> &i64 {
        &self.key
    }
}

/// A row, whose folded ID is selected after its other columns.
#[derive(Clone)]
struct RowById {
    folded_id: String,
    row: Row,
}

impl Keyed for RowById {
    type Key = String;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let last = length(row).saturating_sub(1);
        Ok(Self {
            folded_id: text_at(row, last)?.unwrap_or_default(),
            row: to_row(row, last)?,
        })
    }

    fn key(&self) -> &String {
        &self.folded_id
    }
}

impl Sql {
    fn cached_reader(&self) -> MutexGuard<'_, Option<Arc<Reader>>> {
        self.reader.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn reader(&self, layout: &Arc<Layout>) -> Arc<Reader> {
        let mut cached = self.cached_reader();
        match &*cached {
            Some(reader) if Arc::ptr_eq(&reader.layout, layout) => reader.clone(),
            _ => {
                let reader = Arc::new(Reader::new(self.dialect, layout));
                cached.insert(reader).clone()
            }
        }
    }

    /// Its lookups then give their connections back.
    pub(super) fn forget_reader(&self) {
        self.cached_reader().take();
    }
}

/// The key, the fields, and the label of each field that has a lookup.
fn columns(dialect: Dialect, layout: &Layout) -> String {
    let mut columns = vec![format!("CAST({} AS BIGINT)", labor_key(layout))];
    for mapped in &layout.fields {
        columns.push(dialect.text(&labor_column(layout, &mapped.column)));
    }
    for (mapped, lookup) in layout.lookups() {
        columns.push(label(dialect, layout, &mapped.column, lookup));
    }
    columns.join(", ")
}

/// The label that a lookup table has for the value in this column.
fn label(dialect: Dialect, layout: &Layout, column: &Column, lookup: &LookupTable) -> String {
    let mut key = format!("{LOOKUP}.{}", quoted(&lookup.key.name));
    let mut value = labor_column(layout, column);
    if lookup.key.kind != column.kind {
        key = dialect.folded(&key);
        value = dialect.folded(&value);
    }
    let label = dialect.text(&format!("{LOOKUP}.{}", quoted(&lookup.label.name)));
    let table = quoted_table(&lookup.table.name);
    format!("(SELECT {label} FROM {table} {LOOKUP} WHERE {key} = {value} LIMIT 1)")
}

impl Reader {
    fn new(dialect: Dialect, layout: &Arc<Layout>) -> Self {
        let columns = columns(dialect, layout);
        let table = quoted_table(&layout.table.name);
        let is_labor = dialect.is_labor(layout);
        let select = format!("SELECT {columns} FROM {table} WHERE {is_labor}");
        let start = format!("{select} AND {}", labor_key(layout));
        let by_key = Coalescer::new(LOOKUP_TIMEOUT, move |db, keys| {
            db.statement_among(&start, keys)
        });
        let by_id = layout.column(LaborField::LaborId).map(|id| {
            let folded = dialect.indexed(layout, id);
            let shown = dialect.text(&folded);
            let start =
                format!("SELECT {columns}, {shown} FROM {table} WHERE {is_labor} AND {folded}");
            Coalescer::new(LOOKUP_TIMEOUT, move |db, ids| {
                db.statement_among(&start, ids)
            })
        });
        Self {
            layout: layout.clone(),
            columns,
            select,
            by_key,
            by_id,
        }
    }

    pub async fn rows(&self, sql: &Sql, wanted: Wanted<'_>) -> EngineResult<Vec<Row>> {
        let db = &sql.db;
        let statement = match wanted {
            Wanted::All => {
                let statement = db.statement(&self.select, []);
                return Ok(db.stream(statement, Row::from_row).await?);
            }
            Wanted::Keys(keys) => return self.by_keys(db, keys).await,
            Wanted::Email(email) => return self.by_email(sql, email).await,
            Wanted::Id(id) => return self.by_id(db, id).await,
            Wanted::Guid(guid) => {
                let spellings = vec![
                    guid.to_string(),
                    guid.braced().to_string(),
                    guid.simple().to_string(),
                ];
                self.select_by(sql, LaborField::UserGuid, spellings)
            }
            Wanted::Member(member) => self.select_by_member(db, member),
            Wanted::First(most) => Some(self.select_first(db, most)),
            Wanted::Template => self.select_template(db),
        };
        all_rows(db, Vec::from_iter(statement)).await
    }

    async fn by_keys(&self, db: &Connection, keys: &[i64]) -> EngineResult<Vec<Row>> {
        let is_locking = matches!(db, Connection::Transaction(_)) && db.is_postgres();
        if !is_locking {
            return Ok(self.by_key.read(db, keys.to_vec()).await?);
        }

        let start = format!("{} AND {}", self.select, labor_key(&self.layout));
        let mut statements = Vec::new();
        for batch in keys.chunks(BATCH) {
            let mut statement = db.statement_in(&start, batch.to_vec());
            statement.sql.push_str(" FOR UPDATE");
            statements.push(statement);
        }
        all_rows(db, statements).await
    }

    async fn by_id(&self, db: &Connection, id: &LaborId) -> EngineResult<Vec<Row>> {
        let Some(by_id) = &self.by_id else {
            let key: Option<i64> = id.as_str().parse().ok();
            return self.by_keys(db, key.as_slice()).await;
        };
        let found = by_id.read(db, vec![id.folded()]).await?;
        Ok(found.into_iter().map(|found| found.row).collect())
    }

    /// SQL knows only ASCII. So one index finds the plain addresses, and another lists all that are
    /// not.
    async fn by_email(&self, sql: &Sql, email: &EmailKey) -> EngineResult<Vec<Row>> {
        let layout = &*self.layout;
        let mut statements = Vec::new();
        if email.as_str().is_ascii() {
            let plain = vec![email.as_str().to_owned()];
            statements.extend(self.select_by(sql, LaborField::Email, plain));
        }
        if let Some(column) = layout.column(LaborField::Email) {
            let column = labor_column(layout, column);
            let is_unusual = sql.dialect.is_unusual(layout, &column);
            let select = format!("{} AND {is_unusual}", self.select);
            statements.push(sql.db.statement(&select, []));
        }
        all_rows(&sql.db, statements).await
    }

    /// The labors that have one of these folded texts. None if the field has no column.
    fn select_by(&self, sql: &Sql, field: LaborField, texts: Vec<String>) -> Option<Statement> {
        let column = self.layout.column(field)?;
        let folded = sql.dialect.indexed(&self.layout, column);
        let start = format!("{} AND {folded}", self.select);
        Some(sql.db.statement_in(&start, texts))
    }

    fn select_by_member(&self, db: &Connection, member: i64) -> Option<Statement> {
        let column = self.layout.column(LaborField::MemberId)?;
        let start = format!("{} AND {}", self.select, labor_column(&self.layout, column));
        Some(db.statement_in(&start, vec![member]))
    }

    fn select_first(&self, db: &Connection, most: usize) -> Statement {
        let key = labor_key(&self.layout);
        db.statement(&format!("{} ORDER BY {key} LIMIT {most}", self.select), [])
    }

    fn select_template(&self, db: &Connection) -> Option<Statement> {
        let template = self.layout.template_key?;
        let table = quoted_table(&self.layout.table.name);
        let key = labor_key(&self.layout);
        let start = format!("SELECT {} FROM {table} WHERE {key}", self.columns);
        Some(db.statement_in(&start, vec![template]))
    }
}

async fn all_rows(db: &Connection, statements: Vec<Statement>) -> EngineResult<Vec<Row>> {
    let mut rows = Vec::new();
    for statement in statements {
        for row in db.query_all_raw(statement).await? {
            rows.push(Row::from_row(&row)?);
        }
    }
    Ok(rows)
}

pub async fn values(
    sql: &Sql,
    table: &Table,
    columns: &[&Column],
    most: usize,
) -> EngineResult<Vec<Vec<Option<String>>>> {
    let texts: Vec<String> = columns
        .iter()
        .map(|column| sql.dialect.text(&quoted(&column.name)))
        .collect();
    let select = format!(
        "SELECT DISTINCT {} FROM {} ORDER BY 1 LIMIT {most}",
        texts.join(", "),
        quoted_table(&table.name)
    );
    let read = |row: &QueryResult| {
        (0..columns.len())
            .map(|index| text_at(row, index))
            .collect()
    };
    Ok(sql.db.stream(sql.db.statement(&select, []), read).await?)
}

pub async fn other_ids(
    sql: &Sql,
    layout: &Layout,
    id: Option<&LaborId>,
) -> EngineResult<Vec<String>> {
    let Some(column) = layout.column(LaborField::LaborId) else {
        return Ok(Vec::new());
    };
    let db = &sql.db;
    let folded = sql.dialect.indexed(layout, column);
    let select = format!(
        "SELECT DISTINCT {} FROM {} WHERE NOT {}",
        sql.dialect.text(&folded),
        quoted_table(&layout.table.name),
        sql.dialect.is_labor(layout)
    );
    let statement = match id {
        Some(id) => db.statement_in(&format!("{select} AND {folded}"), vec![id.folded()]),
        None => db.statement(&select, []),
    };
    Ok(db.stream(statement, only_text).await?)
}
