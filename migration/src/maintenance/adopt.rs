//! Whether a `labor` table that is already there can be used as it is.

use sea_orm_migration::{
    prelude::*,
    sea_orm::{DbBackend, Statement},
};

use super::folded;

const TEXT: (&str, &[&str]) = ("text", &["text", "char", "clob"]);
const INTEGER: (&str, &[&str]) = ("an integer", &["int"]);

/// Each with what to call its type, and the words that the name of such a type has in it.
const NEEDED: [(&str, (&str, &[&str])); 11] = [
    ("labor_pk", INTEGER),
    ("labor_id", TEXT),
    ("name", TEXT),
    ("email", TEXT),
    ("phone", TEXT),
    ("job_title", TEXT),
    ("craft", TEXT),
    ("repair_center", TEXT),
    ("active", ("a boolean", &["bool"])),
    ("user_guid", TEXT),
    ("member_id", INTEGER),
];

const SQLITE_COLUMNS: &str = r#"
    SELECT lower(name), lower(type), "notnull" = 1, dflt_value IS NOT NULL OR (pk = 1 AND lower(type) = 'integer')
    FROM pragma_table_info('labor')"#;

const POSTGRES_COLUMNS: &str = "
    SELECT attname::text, format_type(atttypid, NULL), attnotnull, atthasdef OR attidentity <> ''
    FROM pg_attribute WHERE attrelid = to_regclass('labor') AND attnum > 0 AND NOT attisdropped";

struct Column {
    name: String,
    kind: String,
    not_null: bool,
    fills_itself: bool,
}

/// False if there is none, and an error if it does not fit.
pub(super) async fn is_there(manager: &SchemaManager<'_>) -> Result<bool, DbErr> {
    let (db, backend) = (manager.get_connection(), manager.get_database_backend());
    let sql = if backend == DbBackend::Postgres { POSTGRES_COLUMNS } else { SQLITE_COLUMNS };
    let mut columns = Vec::new();
    for row in db.query_all_raw(Statement::from_string(backend, sql)).await? {
        let (name, kind, not_null, fills_itself) = row.try_get_many_by_index()?;
        columns.push(Column { name, kind, not_null, fills_itself });
    }
    if columns.is_empty() {
        return Ok(false);
    }
    let mut faults = faults(&columns, backend);
    if faults.is_empty() {
        let id = folded(backend, "labor_id");
        let sql = format!("SELECT min(labor_id) FROM labor GROUP BY {id} HAVING count(labor_id) > 1 LIMIT 5");
        for row in db.query_all_raw(Statement::from_string(backend, sql)).await? {
            faults
                .push(format!("the Labor ID {} is there more than once", row.try_get_by_index::<String>(0)?));
        }
    }
    match faults.is_empty() {
        true => Ok(true),
        false => Err(DbErr::Migration(format!("Its labor table does not fit: {}.", faults.join("; ")))),
    }
}

fn faults(columns: &[Column], backend: DbBackend) -> Vec<String> {
    let mut faults = Vec::new();
    for (name, (kind, words)) in NEEDED {
        let Some(column) = columns.iter().find(|column| column.name == name) else {
            faults.push(format!("the column {name} is missing"));
            continue;
        };
        let sqlite_boolean = backend == DbBackend::Sqlite && name == "active" && column.kind.contains("int");
        if !sqlite_boolean && !words.iter().any(|word| column.kind.contains(word)) {
            faults.push(format!("{name} must be {kind}"));
        } else if name == "labor_pk" && !column.fills_itself {
            faults.push("labor_pk must be assigned by the database".to_owned());
        } else if column.not_null && !["labor_pk", "labor_id", "name", "active"].contains(&name) {
            faults.push(format!("{name} must allow NULL"));
        }
    }
    for extra in columns.iter().filter(|column| NEEDED.iter().all(|(name, _)| *name != column.name)) {
        if extra.not_null && !extra.fills_itself {
            faults.push(format!("the extra column {} needs a default, or must allow NULL", extra.name));
        }
    }
    faults
}
