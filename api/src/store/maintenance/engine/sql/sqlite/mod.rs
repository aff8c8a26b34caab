//! What is SQLite's own: its catalog, its types and its errors.

mod queries;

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
    let name = column.base_type.as_str();
    let mentions = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let sizes = column.sizes();
    let has_no_scale = sizes.get(1).is_none_or(|scale| *scale == 0);
    let is_whole_number = has_no_scale && mentions(&["numeric", "decimal", "number"]);

    let kind = if name.is_empty() || name == "any" {
        Kind::Untyped
    } else if mentions(&["bool"]) || name == "bit" {
        Kind::Boolean
    } else if mentions(&["uuid", "guid", "uniqueidentifier"]) {
        Kind::Uuid
    } else if mentions(&["date", "time"]) {
        Kind::Time
    } else if mentions(&["char", "text", "clob", "string"]) {
        Kind::Text
    } else if mentions(&["int", "serial"]) || is_whole_number {
        Kind::Integer
    } else {
        Kind::Other
    };
    (kind, sizes.first().copied().filter(|_| kind == Kind::Text))
}

/// By its extended result code.
pub fn cause(code: &str) -> Cause {
    const PRIMARY_KEY: u32 = 1555;
    const UNIQUE: u32 = 2067;
    const FOREIGN_KEY: u32 = 787;
    const BUSY: u32 = 5;
    const READ_ONLY: u32 = 8;
    // An SQL error, too big, a constraint or a trigger, a wrong type.
    const REFUSALS: [u32; 4] = [1, 18, 19, 20];
    match code.parse() {
        Ok(PRIMARY_KEY | UNIQUE) => Cause::Unique,
        Ok(FOREIGN_KEY) => Cause::ForeignKey,
        Ok(code) if REFUSALS.contains(&(code & 0xff)) => Cause::Rule,
        Ok(code) if code & 0xff == BUSY => Cause::Locked,
        Ok(code) if code & 0xff == READ_ONLY => Cause::ReadOnly,
        _ => Cause::Outage,
    }
}
