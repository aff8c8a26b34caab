//! What is PostgreSQL's own: its catalog, its types and its errors.

mod probe;
mod queries;

use sqlx::postgres::PgDatabaseError;

pub use probe::probe;
pub use queries::WRITTEN_BY_TRIGGERS;

use super::{
    super::{Cause, Kind},
    catalog::{CatalogRow, Queries},
};

pub static QUERIES: Queries = Queries {
    tables: queries::TABLES,
    columns: queries::COLUMNS,
    references: queries::REFERENCES,
    type_of,
};

fn type_of(column: &CatalogRow) -> (Kind, Option<usize>) {
    let sizes = column.sizes();
    let kind = match column.base_type.split('(').next().unwrap_or_default() {
        "smallint" | "integer" | "bigint" => Kind::Integer,
        "numeric" if sizes.get(1).is_none_or(|scale| *scale == 0) => Kind::Integer,
        "text" | "character varying" | "character" | "bpchar" => Kind::Text,
        "boolean" => Kind::Boolean,
        "uuid" => Kind::Uuid,
        other if other == "date" || other.starts_with("timestamp") => Kind::Time,
        _ => Kind::Other,
    };
    (kind, sizes.first().copied().filter(|_| kind == Kind::Text))
}

/// By its SQLSTATE. A trigger can raise any, so what passes is listed, and the rest is refused.
pub fn cause(error: &PgDatabaseError) -> Cause {
    // The connection, resources, an operator's stop or a time-out, the operating system, a damaged
    // file.
    const TRANSIENT_CLASSES: [&str; 5] = ["08", "53", "57", "58", "XX"];
    // Serialization, an unknown end, a deadlock; an object in use; idle for too long.
    const TRANSIENT: [&str; 6] = ["40001", "40003", "40P01", "55006", "25P03", "25P04"];

    let code = error.code();
    let is_raised = error.routine() == Some("exec_stmt_raise");
    let is_of_transient_class = TRANSIENT_CLASSES
        .iter()
        .any(|class| code.starts_with(class));
    match code {
        // "In use" or "locked", said by a trigger, is a rule of the business.
        _ if is_raised && code.starts_with("55") => Cause::Rule,
        "23505" => Cause::Unique,
        "23503" | "23001" => Cause::ForeignKey,
        "55P03" => Cause::Locked,
        "25006" => Cause::ReadOnly,
        _ if TRANSIENT.contains(&code) => Cause::Outage,
        _ if is_raised => Cause::Rule,
        "42501" => Cause::MissingRight,
        "3D000" => Cause::NoSuchDatabase,
        // A prepared statement that is there already, or is not there.
        "42P05" | "26000" => Cause::Pooler,
        _ if code.starts_with("28") => Cause::Password,
        _ if is_of_transient_class => Cause::Outage,
        // What a database says while it takes no connections.
        "55000" if error.routine() == Some("CheckMyDatabase") => Cause::Outage,
        _ => Cause::Rule,
    }
}
