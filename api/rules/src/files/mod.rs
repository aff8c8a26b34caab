//! Rules for whole files. A file is one change: every problem is listed, and with any nothing is written.

pub mod labors;
pub mod layouts;
pub mod rehearsal;
pub mod remap;
pub mod users;

use serde::Serialize;

use crate::{DatabaseKey, Draft, Halt, Notice, Problem, Question, Ruling};
use layouts::Layout;

/// Past this many rows, loading whole tables is quicker than asking for each record.
const MANY_ROWS: usize = 5;

/// A file, with its columns matched to the fields of a layout.
pub struct Table {
    pub layout: &'static Layout,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// What was found wrong in reading it.
    pub problems: Vec<RowNote>,
    pub warnings: Vec<Notice>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub header: String,
    /// None if it is not used.
    pub field: Option<&'static str>,
    /// Its first value.
    pub sample: Option<String>,
}

pub struct Row {
    /// As the spreadsheet numbers it.
    pub number: usize,
    /// The cells that are used and not blank, by field.
    pub cells: Box<[(&'static str, Box<str>)]>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RowNote {
    pub row: Option<usize>,
    pub column: Option<String>,
    pub message: String,
}

impl RowNote {
    pub fn general(message: impl Into<String>) -> Self {
        Self {
            row: None,
            column: None,
            message: message.into(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    pub problems: Vec<RowNote>,
    /// What was left out, and is no problem.
    pub skipped: Vec<RowNote>,
}

impl Row {
    pub fn get(&self, field: &str) -> Option<&str> {
        self.cells
            .iter()
            .find(|(name, _)| *name == field)
            .map(|(_, value)| &**value)
    }

    /// From one column, or from two.
    fn name(&self) -> Option<String> {
        let parts: Vec<&str> = ["first_name", "last_name"]
            .iter()
            .filter_map(|part| self.get(part))
            .collect();
        self.get("name")
            .map(str::to_owned)
            .or_else(|| (!parts.is_empty()).then(|| parts.join(" ")))
    }

    fn flag(&self, field: &str) -> Result<Option<bool>, Problem> {
        let Some(text) = self.get(field) else {
            return Ok(None);
        };
        match crate::search_text(text.strip_suffix(".0").unwrap_or(text)).as_str() {
            "1" | "-1" | "true" | "t" | "yes" | "y" | "x" | "active" | "enabled" | "wahr"
            | "vrai" | "verdadero" | "ja" => Ok(Some(true)),
            "0" | "false" | "f" | "no" | "n" | "inactive" | "disabled" | "terminated"
            | "falsch" | "faux" | "falso" | "nein" => Ok(Some(false)),
            _ => Err(Problem::invalid(format!(
                "“{text}” is neither true nor false. Write one of those."
            ))),
        }
    }
}

impl Table {
    pub fn has(&self, field: &str) -> bool {
        self.columns
            .iter()
            .any(|column| column.field == Some(field))
    }

    pub fn note(&self, row: usize, field: &str, message: impl Into<String>) -> RowNote {
        let column = self
            .columns
            .iter()
            .find(|column| column.field == Some(field));
        let column = column.map_or(field, |column| &column.header);
        RowNote {
            row: Some(row),
            column: Some(column.to_owned()),
            message: message.into(),
        }
    }

    fn load_whole_tables<'a>(
        &self,
        draft: &Draft,
        databases: impl IntoIterator<Item = &'a DatabaseKey>,
    ) -> Ruling {
        if self.rows.len() > MANY_ROWS {
            for database in databases {
                draft.before.need(&Question::AllLabors(database.clone()))?;
            }
            draft.before.need(&Question::AllUsers)?;
        }
        Ok(())
    }
}

/// Going through a table, and keeping count.
struct Pass<'a> {
    table: &'a Table,
    tally: Tally,
}

impl<'a> Pass<'a> {
    fn new(table: &'a Table) -> Self {
        Self {
            table,
            tally: Tally {
                problems: table.problems.clone(),
                ..Tally::default()
            },
        }
    }

    fn problem(&mut self, row: &Row, field: &str, message: impl Into<String>) {
        self.tally
            .problems
            .push(self.table.note(row.number, field, message));
    }

    /// None if the value is at fault, which is then a problem of its cell.
    fn checked<T>(&mut self, row: &Row, field: &str, value: Result<T, Problem>) -> Option<T> {
        value
            .map_err(|problem| self.problem(row, field, problem.message))
            .ok()
    }

    /// The same for a rule, whose other reasons to halt are not the row's fault.
    fn ruled<T>(&mut self, row: &Row, field: &str, ruling: Ruling<T>) -> Ruling<Option<T>> {
        match ruling {
            Err(Halt::Problem(problem)) => Ok(self.checked(row, field, Err(problem))),
            other => other.map(Some),
        }
    }

    fn count(&mut self, existed: bool, changed: bool) {
        *match (existed, changed) {
            (false, _) => &mut self.tally.created,
            (true, true) => &mut self.tally.updated,
            (true, false) => &mut self.tally.unchanged,
        } += 1;
    }

    fn finish(mut self, draft: &mut Draft) -> Tally {
        draft.warn_first(&self.table.warnings);
        if self.tally.problems.is_empty() {
            return self.tally;
        }
        draft.discard();
        self.tally.problems.sort_by_key(|problem| problem.row);
        self.tally.problems.dedup();
        Tally {
            problems: self.tally.problems,
            ..Tally::default()
        }
    }
}

/// Finds the ID that a spreadsheet made of `00417` by taking it for a number.
fn without_zeros(id: &str) -> Option<&str> {
    id.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| id.trim_start_matches('0'))
}
