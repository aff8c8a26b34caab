//! Reading the labor table.

use std::{
    sync::{Arc, PoisonError},
    time::Duration,
};

use rules::{LaborField, LaborId};
use sea_orm::{
    Condition, ConnectionTrait, DbErr, ExprTrait, QueryResult, Statement,
    sea_query::{Expr, Order, Query, SelectStatement},
    sqlx::Row as _,
};

use super::{
    super::{Column, Criteria, Layout, Outcome, Row, Table, Wanted},
    Dialect, Sql,
    dialect::{key_list, own, quoted, table, text_at},
};
use crate::store::{
    Page, Paging,
    coalesce::{Coalescer, Keyed},
    connection::{BATCH, Connection},
    search::{SearchIndex, all_words},
};

/// How long a statement may hold up the lookups behind it.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a lookup table is called in a statement. No labor table has this name.
const LOOKUP: &str = "laborlink_lookup";

/// What is kept from one read to the next, while the layout stays the same.
pub struct Reader {
    layout: Arc<Layout>,
    columns: String,
    /// Up to and including the condition that a row is a Labor.
    select: String,
    by_key: Coalescer<Row>,
    search_index: SearchIndex,
}

impl Keyed for Row {
    type Key = i64;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let length = row
            .try_as_pg_row()
            .map(|row| row.len())
            .or(row.try_as_sqlite_row().map(|row| row.len()));
        let length = length.unwrap_or_default();
        let (mut values, mut garbled) = (Vec::with_capacity(length), Vec::new());
        for index in 1..length {
            let (text, is_garbled) = text_at(row, index)?;
            garbled.extend(is_garbled.then_some(values.len()));
            values.push(text);
        }
        Ok(Self {
            key: row.try_get_by_index(0)?,
            values,
            garbled,
        })
    }

    fn key(&self) -> &i64 {
        &self.key
    }
}

impl Sql {
    pub(super) fn reader(&self, layout: &Arc<Layout>) -> Arc<Reader> {
        let mut kept = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        match &*kept {
            Some(reader) if Arc::ptr_eq(&reader.layout, layout) => reader.clone(),
            _ => kept
                .insert(Arc::new(Reader::new(self.dialect, layout)))
                .clone(),
        }
    }

    pub(super) async fn close_reader(&self) {
        let reader = self
            .reader
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        if let Some(reader) = reader {
            reader.search_index.close().await;
        }
    }
}

fn columns(dialect: Dialect, layout: &Layout) -> String {
    let mut columns = vec![format!("CAST({} AS BIGINT)", own(layout, &layout.key))];
    columns.extend(
        layout
            .fields
            .iter()
            .map(|mapped| dialect.text(&own(layout, &mapped.column))),
    );
    for (mapped, lookup) in layout.lookups() {
        let (mut key, mut value) = (
            format!("{LOOKUP}.{}", quoted(&lookup.key.name)),
            own(layout, &mapped.column),
        );
        if lookup.key.kind != mapped.column.kind {
            (key, value) = (dialect.folded(&key), dialect.folded(&value));
        }
        let label = dialect.text(&format!("{LOOKUP}.{}", quoted(&lookup.label.name)));
        columns.push(format!(
            "(SELECT {label} FROM {} {LOOKUP} WHERE {key} = {value} LIMIT 1)",
            table(&lookup.table.name)
        ));
    }
    columns.join(", ")
}

fn is(condition: Expr, wanted: bool) -> Expr {
    if wanted { condition } else { condition.not() }
}

impl Reader {
    fn new(dialect: Dialect, layout: &Arc<Layout>) -> Self {
        let columns = columns(dialect, layout);
        let select = format!(
            "SELECT {columns} FROM {} WHERE {}",
            table(&layout.table.name),
            dialect.is_labor(layout)
        );
        let start = format!("{select} AND {}", own(layout, &layout.key));
        let by_key = Coalescer::new(PATIENCE, move |db, keys| db.statement_in(&start, keys));
        Self {
            layout: layout.clone(),
            columns,
            select,
            by_key,
            search_index: SearchIndex::default(),
        }
    }

    pub async fn rows(&self, sql: &Sql, wanted: Wanted<'_>) -> Outcome<Vec<Row>> {
        let (db, dialect, layout) = (&sql.db, sql.dialect, &*self.layout);
        let key = own(layout, &layout.key);
        let among = |field, texts: Vec<String>| {
            let column = dialect.indexed(layout, layout.column(field)?);
            Some(db.statement_in(&format!("{} AND {column}", self.select), texts))
        };
        let rest = |rest: String| db.statement(&format!("{} {rest}", self.select), []);
        let statements = match wanted {
            Wanted::All => return Ok(db.stream(rest(String::new()), Row::from_row).await?),
            Wanted::Keys(keys) => return self.by_keys(db, keys).await,
            Wanted::First(most) => vec![Some(rest(format!("ORDER BY {key} LIMIT {most}")))],
            Wanted::Id(id) if layout.column(LaborField::LaborId).is_none() => {
                return self.by_keys(db, id.as_str().parse().ok().as_slice()).await;
            }
            Wanted::Id(id) => vec![among(LaborField::LaborId, vec![id.folded()])],
            // SQL knows only ASCII. So one index finds the plain addresses, and another lists all that are not.
            Wanted::Email(email) => {
                let unusual = |column| {
                    rest(format!(
                        "AND {}",
                        dialect.is_unusual(layout, &own(layout, column))
                    ))
                };
                let plain = Some(email.as_str()).filter(|email| email.is_ascii());
                let plain =
                    plain.and_then(|email| among(LaborField::Email, vec![email.to_owned()]));
                vec![plain, layout.column(LaborField::Email).map(unusual)]
            }
            Wanted::Guid(guid) => {
                let spellings = vec![
                    guid.to_string(),
                    guid.braced().to_string(),
                    guid.simple().to_string(),
                ];
                vec![among(LaborField::UserGuid, spellings)]
            }
            Wanted::Member(member) => {
                let start = |column| format!("{} AND {}", self.select, own(layout, column));
                vec![
                    layout
                        .column(LaborField::MemberId)
                        .map(|column| db.statement_in(&start(column), vec![member])),
                ]
            }
            Wanted::Template => {
                let start = format!(
                    "SELECT {} FROM {} WHERE {key}",
                    self.columns,
                    table(&layout.table.name)
                );
                vec![
                    layout
                        .template_key
                        .map(|template| db.statement_in(&start, vec![template])),
                ]
            }
        };
        all_rows(db, statements.into_iter().flatten().collect()).await
    }

    async fn by_keys(&self, db: &Connection, keys: &[i64]) -> Outcome<Vec<Row>> {
        let is_locking = matches!(db, Connection::Transaction(_)) && db.is_postgres();
        if let ([key], false) = (keys, is_locking) {
            return Ok(self.by_key.read(db, *key).await?);
        }
        let start = format!(
            "{} AND {}",
            self.select,
            own(&self.layout, &self.layout.key)
        );
        let statement = |batch: &[i64]| {
            let mut statement = db.statement_in(&start, batch.to_vec());
            statement
                .sql
                .push_str(if is_locking { " FOR UPDATE" } else { "" });
            statement
        };
        all_rows(db, keys.chunks(BATCH).map(statement).collect()).await
    }

    pub async fn page(
        &self,
        sql: &Sql,
        criteria: &Criteria,
        paging: &Paging,
    ) -> Outcome<Page<Row>> {
        let (db, layout) = (&sql.db, &*self.layout);
        let name = &layout.table.name;
        let mut all: SelectStatement = Query::select()
            .cond_where(self.conditions(sql, criteria).await?)
            .take();
        match name.schema.clone() {
            Some(schema) => all.from((schema, name.name.clone())),
            None => all.from(name.name.clone()),
        };
        let mut total = 0;
        if paging.count {
            let counting = db
                .get_database_backend()
                .build(all.clone().expr(Expr::cust("count(*)")));
            total = db
                .rows::<i64>(counting)
                .await?
                .pop()
                .unwrap_or_default()
                .unsigned_abs();
        }
        let key = Expr::cust(own(layout, &layout.key));
        let id = layout
            .column(LaborField::LaborId)
            .map(|id| Expr::cust(sql.dialect.indexed(layout, id)));
        let (id_after, key_after) = criteria.after.clone().unzip();
        // IDs are unique in LaborLink's own table, and its index has no key after them.
        let (order, after): (Vec<Expr>, Vec<Expr>) = match id {
            Some(id) if layout.is_own => (vec![id], vec![id_after.into()]),
            Some(id) => (vec![id, key], vec![id_after.into(), key_after.into()]),
            None => (vec![key], vec![key_after.into()]),
        };
        if criteria.after.is_some() {
            all.cond_where(Expr::tuple(order.clone()).gt(Expr::tuple(after)));
        }
        for by in order {
            all.order_by_expr(by, Order::Asc);
        }
        let select = db.get_database_backend().build(
            all.expr(Expr::cust(self.columns.clone()))
                .limit(paging.size as u64 + 1),
        );
        let mut rows = db.stream(select, Row::from_row).await?;
        let has_next = rows.len() > paging.size;
        rows.truncate(paging.size);
        Ok(Page {
            items: rows.into_iter().map(|row| (String::new(), row)).collect(),
            has_next,
            total,
        })
    }

    async fn conditions(&self, sql: &Sql, criteria: &Criteria) -> Outcome<Condition> {
        let (dialect, layout) = (sql.dialect, &*self.layout);
        let key = own(layout, &layout.key);
        let among = |keys: &[i64]| match keys.len() {
            ..=BATCH => Expr::cust(key.clone()).is_in(keys.to_vec()),
            _ => Expr::cust(format!("{key} IN ({})", key_list(keys))),
        };
        let id = layout.column(LaborField::LaborId).unwrap_or(&layout.key);
        let mut all = Condition::all()
            .add(Expr::cust(dialect.is_labor(layout)))
            .add_option(
                layout
                    .is_own
                    .then(|| Expr::cust(own(layout, id)).is_not_null()),
            )
            .add_option(
                criteria
                    .active
                    .map(|active| is(Expr::cust(dialect.is_active(layout)), active)),
            );
        if let (Some(wanted), Some(guid)) = (criteria.has_guid, layout.column(LaborField::UserGuid))
        {
            all = all.add(is(
                Expr::cust(format!("trim(coalesce({}, '')) <> ''", own(layout, guid))),
                wanted,
            ));
        }
        for (keys, wanted) in &criteria.among {
            all = all.add(is(among(keys), *wanted));
        }
        if let Some(ids) = &criteria.labor_ids {
            all = all.add(
                Expr::cust(dialect.indexed(layout, id)).is_in(ids.iter().map(LaborId::folded)),
            );
        }
        if let Some(text) = &criteria.search {
            let named = LaborField::NAMES.into_iter().chain([LaborField::Email]);
            let searched = named.filter_map(|field| layout.column(field)).chain([id]);
            let searched: Vec<String> = searched
                .map(|column| format!("CAST({} AS TEXT)", own(layout, column)))
                .collect();
            let lines = format!(
                "SELECT concat_ws(' ', {key}, {}) AS line FROM {} WHERE {}",
                searched.join(", "),
                table(&layout.table.name),
                dialect.is_labor(layout),
            );
            let keys = self.search_index.narrow(&sql.db, &lines, text).await?;
            all = all
                .add_option(keys.as_deref().map(among))
                .add(all_words(&sql.db, text, &searched));
        }
        Ok(all)
    }
}

async fn all_rows(db: &Connection, statements: Vec<Statement>) -> Outcome<Vec<Row>> {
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
    of: &Table,
    columns: &[&Column],
    most: usize,
) -> Outcome<Vec<Vec<Option<String>>>> {
    let texts: Vec<String> = columns
        .iter()
        .map(|column| sql.dialect.text(&quoted(&column.name)))
        .collect();
    let select = format!(
        "SELECT DISTINCT {} FROM {} ORDER BY 1 LIMIT {most}",
        texts.join(", "),
        table(&of.name)
    );
    let texts = |row: &QueryResult| {
        (0..columns.len())
            .map(|index| Ok(text_at(row, index)?.0))
            .collect()
    };
    Ok(sql.db.stream(sql.db.statement(&select, []), texts).await?)
}

pub async fn other_ids(sql: &Sql, layout: &Layout, id: Option<&LaborId>) -> Outcome<Vec<String>> {
    let Some(column) = layout.column(LaborField::LaborId) else {
        return Ok(Vec::new());
    };
    let (db, folded) = (&sql.db, sql.dialect.indexed(layout, column));
    let select = format!(
        "SELECT DISTINCT {} FROM {} WHERE NOT {}",
        sql.dialect.text(&folded),
        table(&layout.table.name),
        sql.dialect.is_labor(layout)
    );
    let statement = match id {
        Some(id) => db.statement_in(&format!("{select} AND {folded}"), vec![id.folded()]),
        None => db.statement(&select, []),
    };
    Ok(db
        .stream(statement, |row| Ok(text_at(row, 0)?.0.unwrap_or_default()))
        .await?)
}
