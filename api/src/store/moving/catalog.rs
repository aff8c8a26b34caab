//! What there is to copy, as the migrations have just made it on PostgreSQL. So no list of tables
//! can fall behind them.

use sea_orm::DbErr;

use crate::store::connection::Connection;

/// In the order of their creation, in which each refers only to those before it.
const COLUMNS: &str = "
    SELECT t.relname::text, c.attname::text, format_type(c.atttypid, NULL),
        coalesce(c.attnum = ANY(k.conkey), false),
        pg_get_serial_sequence(t.oid::regclass::text, c.attname)
    FROM pg_class t
    JOIN pg_attribute c ON c.attrelid = t.oid AND c.attnum > 0 AND NOT c.attisdropped
    LEFT JOIN pg_constraint k ON k.conrelid = t.oid AND k.contype = 'p'
    WHERE t.relkind IN ('r', 'p') AND t.relnamespace = quote_ident(current_schema())::regnamespace
    ORDER BY t.oid, c.attnum";

const SOURCE_COLUMNS: &str = "
    SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE t.type = 'table' AND t.name NOT GLOB 'sqlite_*'";

pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    /// As PostgreSQL names it.
    pub kind: String,
    pub is_key: bool,
    /// What numbers new rows, if anything does.
    pub sequence: Option<String>,
}

pub async fn tables(target: &Connection) -> Result<Vec<Table>, DbErr> {
    let rows: Vec<(String, String, String, bool, Option<String>)> =
        target.rows(target.statement(COLUMNS, [])).await?;

    let mut tables: Vec<Table> = Vec::new();
    for (table, name, kind, is_key, sequence) in rows {
        let column = Column {
            name,
            kind,
            is_key,
            sequence,
        };
        match tables.last_mut().filter(|last| last.name == table) {
            Some(last) => last.columns.push(column),
            None => tables.push(Table {
                name: table,
                columns: vec![column],
            }),
        }
    }
    Ok(tables)
}

/// The first table or column that has no place among these, in words.
pub async fn only_in_source(
    source: &Connection,
    tables: &[Table],
) -> Result<Option<String>, DbErr> {
    let found: Vec<(String, String)> = source.rows(source.statement(SOURCE_COLUMNS, [])).await?;
    Ok(found.into_iter().find_map(|(table, column)| {
        let Some(known) = tables
            .iter()
            .find(|known| known.name.eq_ignore_ascii_case(&table))
        else {
            return Some(format!("the table {table}"));
        };
        let has_it = known
            .columns
            .iter()
            .any(|known| known.name.eq_ignore_ascii_case(&column));
        (!has_it).then(|| format!("the column {table}.{column}"))
    }))
}
