//! What comes of a file, or of another change to many records.

use serde::Serialize;

use super::{Row, Table};
use crate::{Draft, Halt, Problem, Ruling};

/// A problem with a row, or why something was left out.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RowNote {
    /// As the spreadsheet numbers it. None if it is about no one row.
    pub row: Option<usize>,
    /// The file's header, or the field's name if it has none. None if it is about no one cell.
    pub column: Option<String>,
    /// Fit to show to whoever asked for the change.
    pub message: String,
}

impl RowNote {
    /// About no one row or column.
    pub fn general(message: impl Into<String>) -> Self {
        Self {
            row: None,
            column: None,
            message: message.into(),
        }
    }
}

/// What a change to many records did with them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    /// Records that are new. A Labor counts once for each database.
    pub created: usize,
    /// Records that were there, and are changed.
    pub updated: usize,
    /// Records that were as they should be already.
    pub unchanged: usize,
    /// In the order of the rows. With any, nothing is written and the counts are 0.
    pub problems: Vec<RowNote>,
    /// What was left out, and is no problem.
    pub skipped: Vec<RowNote>,
}

impl Tally {
    /// For a record that was there.
    pub(crate) fn count_edit(&mut self, is_changed: bool) {
        if is_changed {
            self.updated += 1;
        } else {
            self.unchanged += 1;
        }
    }
}

/// Collects the counts and the problems while a rule goes through a table.
pub(super) struct Report<'a> {
    pub table: &'a Table,
    pub tally: Tally,
}

impl<'a> Report<'a> {
    pub fn new(table: &'a Table) -> Self {
        let tally = Tally {
            problems: table.problems.clone(),
            ..Tally::default()
        };
        Self { table, tally }
    }

    pub fn problem(&mut self, row: &Row, field: &str, message: impl Into<String>) {
        let note = self.table.note(row.number, field, message);
        self.tally.problems.push(note);
    }

    pub fn skip(&mut self, row: &Row, field: &str, message: impl Into<String>) {
        let note = self.table.note(row.number, field, message);
        self.tally.skipped.push(note);
    }

    /// None if the value is at fault, which is then a problem of its cell.
    pub fn checked<T>(&mut self, row: &Row, field: &str, value: Result<T, Problem>) -> Option<T> {
        match value {
            Ok(value) => Some(value),
            Err(problem) => {
                self.problem(row, field, problem.message);
                None
            }
        }
    }

    /// The same for a rule, whose other reasons to halt are not the row's fault.
    pub fn ruled<T>(&mut self, row: &Row, field: &str, ruling: Ruling<T>) -> Ruling<Option<T>> {
        match ruling {
            Err(Halt::Problem(problem)) => Ok(self.checked(row, field, Err(problem))),
            other => other.map(Some),
        }
    }

    pub fn count(&mut self, existed: bool, changed: bool) {
        if existed {
            self.tally.count_edit(changed);
        } else {
            self.tally.created += 1;
        }
    }

    /// With any problem, discards the draft's edits.
    pub fn finish(mut self, draft: &mut Draft) -> Tally {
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
