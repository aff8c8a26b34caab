//! From a column to text, and from text to a column.

use super::{Parameters, quoted, quoted_table};
use crate::store::maintenance::engine::{Cell, Column, Kind, Layout};

pub const BINARY: &str = "COLLATE Latin1_General_BIN2";

/// Without its length or precision.
fn type_name(column: &Column) -> &str {
    column.declared.split('(').next().unwrap_or_default()
}

/// The value of this column as Unicode text, with nothing rounded, whatever the login's language.
pub fn text(value: &str, column: &Column) -> String {
    match type_name(column) {
        "uniqueidentifier" => format!("LOWER(CAST({value} AS nvarchar(36)))"),
        "money" | "smallmoney" => format!("CONVERT(nvarchar(40), {value}, 2)"),
        "float" | "real" => format!("CONVERT(nvarchar(40), {value}, 3)"),
        "binary" | "varbinary" | "image" | "timestamp" => {
            format!("CONVERT(nvarchar(max), CAST({value} AS varbinary(max)), 1)")
        }
        _ if column.kind == Kind::Time => format!("CONVERT(nvarchar(40), {value}, 126)"),
        _ if is_short(column) => format!("CAST({value} AS nvarchar(4000))"),
        _ => format!("CAST({value} AS nvarchar(max))"),
    }
}

/// Whether it can do without `nvarchar(max)`, which is slower.
fn is_short(column: &Column) -> bool {
    matches!(column.kind, Kind::Integer | Kind::Boolean)
        || column.length.is_some_and(|length| length <= 4000)
}

/// Without padding, and with a blank for NULL.
pub fn trimmed(value: &str) -> String {
    format!("LTRIM(RTRIM(COALESCE(CAST({value} AS nvarchar(4000)), N'')))")
}

/// The collation comes first, since a Turkish one has another small letter for I.
pub fn lower(text: &str) -> String {
    format!("LOWER({text} {BINARY})")
}

pub fn folded(value: &str) -> String {
    lower(&trimmed(value))
}

/// A subquery cannot return the three old types for long values.
pub fn selectable(value: &str, column: &Column) -> String {
    match type_name(column) {
        "text" | "ntext" => format!("CAST({value} AS nvarchar(max))"),
        "image" => format!("CAST({value} AS varbinary(max))"),
        _ => value.to_owned(),
    }
}

fn now(column: &Column) -> &'static str {
    match column.kind {
        Kind::Integer => "DATEDIFF_BIG(second, '19700101', GETUTCDATE())",
        Kind::Text => "CONVERT(nvarchar(19), GETDATE(), 120)",
        _ if type_name(column) == "datetimeoffset" => "SYSDATETIMEOFFSET()",
        _ => "GETDATE()",
    }
}

impl Parameters {
    /// What writes this cell to this column. Text is never cast to a type that has a length: that
    /// would cut it short in silence.
    pub(super) fn cell(&mut self, layout: &Layout, column: &Column, cell: &Cell) -> String {
        match (cell, layout.template_key) {
            // A parameter has a type even when it is NULL, and not every type converts.
            (Cell::Text(None), _) | (Cell::Template, None) => "NULL".to_owned(),
            (Cell::Now, _) => now(column).to_owned(),
            (Cell::Template, Some(template)) => {
                let value = selectable(&quoted(&column.name), column);
                let table = quoted_table(&layout.table.name);
                let key = quoted(&layout.key.name);
                format!("(SELECT TOP (1) {value} FROM {table} WHERE {key} = {template})")
            }
            (Cell::Text(Some(text)), _) => {
                let parameter = self.add(&**text);
                match (type_name(column), &column.cast) {
                    ("binary" | "varbinary" | "image", _) => {
                        format!("CONVERT(varbinary(max), {parameter}, 1)")
                    }
                    (_, Some(kind)) => format!("CAST({parameter} AS {kind})"),
                    (_, None) => parameter,
                }
            }
        }
    }

    /// The same, for the `SET` of an update.
    pub(super) fn assignment(&mut self, layout: &Layout, column: &Column, cell: &Cell) -> String {
        let value = self.cell(layout, column, cell);
        format!("{} = {value}", quoted(&column.name))
    }
}
