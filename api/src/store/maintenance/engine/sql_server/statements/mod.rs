//! Every statement that SQL Server is sent. Nothing here does I/O, so a snapshot holds them all.
//!
//! Names come from the catalog and are quoted, and values are parameters. A column's collation may
//! ignore case, accents and more, so text is compared in a binary one, and then again in Rust.

pub mod catalog;
pub mod rows;
pub mod script;
pub mod session;
#[cfg(test)]
mod tests;
mod values;
pub mod work;
pub mod writes;

use super::super::{Column, Layout, TableName};
use values::folded;

/// The server takes 2,100, of which the driver needs two. This leaves room for a map's filters.
pub const MAX_PARAMETERS: usize = 1_000;

pub struct Statement {
    pub sql: String,
    pub parameters: Vec<Parameter>,
}

#[derive(Debug)]
pub enum Parameter {
    Text(String),
    Number(i64),
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<i64> for Parameter {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl Statement {
    fn plain(sql: impl Into<String>) -> Self {
        Parameters::default().of(sql.into())
    }
}

/// Those of a statement that is being written.
#[derive(Default)]
struct Parameters(Vec<Parameter>);

impl Parameters {
    /// Returns its name.
    fn add(&mut self, value: impl Into<Parameter>) -> String {
        self.0.push(value.into());
        format!("@P{}", self.0.len())
    }

    /// For `IN (…)`. There must be at least one.
    fn list(&mut self, numbers: &[i64]) -> String {
        joined(numbers.iter().map(|number| self.add(*number)))
    }

    /// True where the value is one of the texts, but for case and padding.
    fn is_any_of(&mut self, value: &str, texts: &[String]) -> String {
        let texts = texts.iter().map(|text| values::lower(&self.add(&**text)));
        format!("{} IN ({})", folded(value), joined(texts))
    }

    /// True for the rows that are labors, and never unknown.
    fn is_labor(&mut self, layout: &Layout) -> String {
        let key = labor_key(layout);
        let mut conditions = vec![format!("{key} IS NOT NULL")];
        for allowed in &layout.only {
            let column = labor_column(layout, &allowed.column);
            conditions.push(self.is_any_of(&column, &allowed.folded));
        }
        if let Some(template) = layout.template_key {
            conditions.push(format!("{key} <> {template}"));
        }
        format!("({})", conditions.join(" AND "))
    }

    fn of(self, sql: String) -> Statement {
        Statement {
            sql,
            parameters: self.0,
        }
    }
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts).join(", ")
}

pub fn quoted(name: &str) -> String {
    format!("[{}]", name.replace(']', "]]"))
}

fn quoted_table(name: &TableName) -> String {
    match &name.schema {
        Some(schema) => format!("{}.{}", quoted(schema), quoted(&name.name)),
        None => quoted(&name.name),
    }
}

/// A column of the labor table, wherever it stands in a statement.
fn labor_column(layout: &Layout, column: &Column) -> String {
    let table = quoted(&layout.table.name.name);
    format!("{table}.{}", quoted(&column.name))
}

fn labor_key(layout: &Layout) -> String {
    labor_column(layout, &layout.key)
}
