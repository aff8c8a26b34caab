//! A Labor's work: the rows of other tables that refer to it. Names come from the catalog, never from input.

use std::collections::BTreeMap;

use rules::{Work, WorkColumn, WorkMove};
use sea_orm::{ConnectionTrait, DbErr};

use super::{EntityDb, QUICK, SLOW, key_list};
use crate::{
    Result,
    store::connection::{BATCH, Connection},
};

/// The questions that each database answers in its own way.
struct Catalog {
    /// Table, column and the column of `labor`.
    foreign_keys: &'static str,
    /// Table and column as the database spells them, if `$1.$2` can hold a key.
    listed_column: &'static str,
    /// Each column of the table `$1`, and whether it is part of the primary key.
    columns: &'static str,
    /// What names a physical row for the length of a statement.
    row_id: &'static str,
}

const SQLITE: Catalog = Catalog {
    foreign_keys: r#"
        SELECT m.name, f."from", lower(coalesce(f."to", 'labor_pk'))
        FROM sqlite_master m JOIN pragma_foreign_key_list(m.name) f
        WHERE m.type = 'table' AND lower(f."table") = 'labor'"#,
    listed_column: "
        SELECT m.name, c.name FROM sqlite_master m JOIN pragma_table_info(m.name) c
        WHERE m.type = 'table' AND lower(m.name) = lower($1) AND lower(c.name) = lower($2)",
    columns: "SELECT name, pk > 0 FROM pragma_table_info($1) ORDER BY cid",
    row_id: "rowid",
};

const POSTGRES: Catalog = Catalog {
    foreign_keys: "
        SELECT c.conrelid::regclass::text, a.attname::text, r.attname::text FROM pg_constraint c
        JOIN pg_attribute a ON a.attrelid = c.conrelid AND a.attnum = c.conkey[1]
        JOIN pg_attribute r ON r.attrelid = c.confrelid AND r.attnum = c.confkey[1]
        WHERE c.contype = 'f' AND c.confrelid = 'labor'::regclass AND c.conparentid = 0",
    listed_column: "
        SELECT c.oid::regclass::text, a.attname::text FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
        WHERE c.relkind IN ('r', 'p') AND lower(replace(c.oid::regclass::text, '\"', '')) = lower($1)
        AND lower(a.attname) = lower($2) AND a.attnum > 0
        AND format_type(a.atttypid, NULL) IN ('smallint', 'integer', 'bigint', 'numeric')",
    columns: "
        SELECT a.attname::text, coalesce(a.attnum = ANY(i.indkey), false) FROM pg_attribute a
        LEFT JOIN pg_index i ON i.indrelid = a.attrelid AND i.indisprimary
        WHERE a.attrelid = $1::regclass AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum",
    row_id: "ctid",
};

fn catalog(db: &Connection) -> &'static Catalog {
    if db.is_postgres() { &POSTGRES } else { &SQLITE }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// PostgreSQL's catalog has quoted the name already, with its schema where that is needed.
fn table_sql(db: &Connection, column: &WorkColumn) -> String {
    if db.is_postgres() { column.table.clone() } else { quoted(&column.table) }
}

fn joined_to_labor(db: &Connection, column: &WorkColumn, keys: Option<&[i64]>) -> String {
    let (table, own, theirs) = (table_sql(db, column), quoted(&column.column), quoted(&column.refers_to));
    let only = keys.map(|keys| format!("WHERE l.labor_pk IN ({})", key_list(keys.iter().copied())));
    format!("{table} w JOIN labor l ON w.{own} = l.{theirs} {}", only.unwrap_or_default())
}

async fn listed(db: &Connection, name: &str) -> Result<Option<WorkColumn>, DbErr> {
    let Some((table, column)) = name.rsplit_once('.') else { return Ok(None) };
    let found =
        db.rows::<(String, String)>(db.statement(catalog(db).listed_column, [table.into(), column.into()]));
    let column =
        found.await?.pop().map(|(table, column)| WorkColumn { table, column, refers_to: "labor_pk".into() });
    let own =
        |column: &WorkColumn| ["labor_pk", "member_id"].contains(&column.column.to_lowercase().as_str());
    Ok(column.filter(|column| !(column.table.eq_ignore_ascii_case("labor") && own(column))))
}

pub(super) async fn unknown_column(db: &Connection, names: &[String]) -> Result<Option<String>, DbErr> {
    for name in names {
        if listed(db, name).await?.is_none() {
            return Ok(Some(name.clone()));
        }
    }
    Ok(None)
}

async fn work_columns(db: &Connection, names: &[String]) -> Result<Vec<WorkColumn>, DbErr> {
    let found = db.rows::<(String, String, String)>(db.statement(catalog(db).foreign_keys, [])).await?;
    let mut columns: Vec<WorkColumn> =
        found.into_iter().map(|(table, column, refers_to)| WorkColumn { table, column, refers_to }).collect();
    columns.retain(|column| ["labor_pk", "labor_id"].contains(&column.refers_to.as_str()));
    for name in names {
        columns.extend(listed(db, name).await?);
    }
    columns.sort();
    columns.dedup_by(|a, b| a.table == b.table && a.column.eq_ignore_ascii_case(&b.column));
    Ok(columns)
}

/// An expression over `w` that tells one of a Labor's rows from the others, before and after it moves.
struct RowKey {
    sql: String,
    /// False for a table with no primary key, where two rows can be alike in everything.
    unique: bool,
}

async fn row_key(db: &Connection, column: &WorkColumn) -> Result<RowKey, DbErr> {
    let mut columns =
        db.rows::<(String, bool)>(db.statement(catalog(db).columns, [(&column.table).into()])).await?;
    if columns.iter().any(|(_, in_key)| *in_key) {
        columns.retain(|(_, in_key)| *in_key);
    }
    let unique = columns.iter().all(|(_, in_key)| *in_key);
    columns.retain(|(name, _)| !name.eq_ignore_ascii_case(&column.column));
    let parts = columns.iter().map(|(name, _)| match db.is_postgres() {
        true => format!("quote_nullable(w.{}::text) || ',' || ", quoted(name)),
        false => format!("quote(w.{}) || ',' || ", quoted(name)),
    });
    Ok(RowKey { sql: format!("({}'')", parts.collect::<String>()), unique })
}

impl EntityDb {
    /// The work of these labors, or of all.
    pub async fn work(&self, keys: Option<&[i64]>) -> Result<BTreeMap<i64, Vec<Work>>> {
        let db = self.connect().await?;
        let reading = async {
            let mut work = BTreeMap::<i64, Vec<Work>>::new();
            let columns = work_columns(db, &self.database.work_columns).await?;
            for column in &columns {
                let (key, from) = (row_key(db, column).await?.sql, joined_to_labor(db, column, keys));
                let sql = format!("SELECT CAST(l.labor_pk AS BIGINT), {key} FROM {from}");
                let mut rows = db.rows::<(i64, String)>(db.statement(&sql, [])).await?;
                rows.sort();
                for same in rows.chunk_by(|a, b| a.0 == b.0) {
                    let rows = same.iter().map(|(_, row)| row.clone()).collect();
                    work.entry(same[0].0).or_default().push(Work { column: column.clone(), rows });
                }
            }
            Ok(work)
        };
        self.within(if keys.is_some() { QUICK * 6 } else { SLOW }, reading).await
    }

    /// For each Labor that has any, its number of rows in each table.
    pub async fn work_counts(&self, keys: &[i64]) -> Result<BTreeMap<i64, BTreeMap<String, i64>>> {
        let db = self.connect().await?;
        let counting = async {
            let mut counts = BTreeMap::<i64, BTreeMap<String, i64>>::new();
            for column in work_columns(db, &self.database.work_columns).await? {
                let from = joined_to_labor(db, &column, Some(keys));
                let sql =
                    format!("SELECT CAST(l.labor_pk AS BIGINT), count(*) FROM {from} GROUP BY l.labor_pk");
                for (labor, rows) in db.rows::<(i64, i64)>(db.statement(&sql, [])).await? {
                    *counts.entry(labor).or_default().entry(column.table.clone()).or_default() += rows;
                }
            }
            Ok(counts)
        };
        self.within(QUICK * 2, counting).await
    }

    /// Moves exactly the rows that the step names. Returns how many it found.
    pub(super) async fn move_work(&self, db: &Connection, moved: &WorkMove) -> Result<usize, DbErr> {
        let column = &moved.work.column;
        let key = row_key(db, column).await?;
        let (table, own) = (table_sql(db, column), quoted(&column.column));
        let value_of =
            |pk: i64| format!("(SELECT {} FROM labor WHERE labor_pk = {pk})", quoted(&column.refers_to));
        let update = format!("UPDATE {table} AS w SET {own} = {}", value_of(moved.to.pk));
        let theirs = format!("w.{own} = {}", value_of(moved.from.pk));

        let mut statements = Vec::new();
        if key.unique {
            for batch in moved.work.rows.chunks(BATCH) {
                let start = format!("{update} WHERE {theirs} AND {}", key.sql);
                statements.push(db.statement_in(&start, batch.to_vec()));
            }
        } else {
            let id = catalog(db).row_id;
            for alike in moved.work.rows.chunk_by(PartialEq::eq) {
                let some = format!(
                    "SELECT w.{id} FROM {table} w WHERE {theirs} AND {} = $1 LIMIT {}",
                    key.sql,
                    alike.len()
                );
                statements.push(db.statement(
                    &format!("{update} WHERE {theirs} AND w.{id} IN ({some})"),
                    [(&alike[0]).into()],
                ));
            }
        }
        let mut found = 0;
        for statement in statements {
            found += db.execute_raw(statement).await?.rows_affected() as usize;
        }
        Ok(found)
    }
}
