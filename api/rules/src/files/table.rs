//! A file as it has been read.

use super::{RowNote, layouts::Layout};
use crate::{DatabaseKey, Draft, Notice, Question, Ruling, if_reachable};

/// Past this many rows, loading whole tables is quicker than asking for each record.
const MANY_ROWS: usize = 5;

/// A file, with its columns matched to the fields of a layout.
pub struct Table {
    /// The kind of file that it was read as.
    pub layout: &'static Layout,
    /// All of the file's, used or not, in its order.
    pub columns: Vec<Column>,
    /// Those that could be read. The others are among the problems.
    pub rows: Vec<Row>,
    /// What was found wrong in reading it.
    pub problems: Vec<RowNote>,
    /// What may have been misread, and stops nothing.
    pub warnings: Vec<Notice>,
}

/// One of a file's columns, and what it was taken for.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// As it stands in the file. Empty if the column has none.
    pub header: String,
    /// The name of a field in the layout. None if the column is not used.
    pub field: Option<&'static str>,
    /// The start of its first value. None if it is blank throughout.
    pub sample: Option<String>,
}

/// One line below the header.
pub struct Row {
    /// As the spreadsheet numbers it.
    pub number: usize,
    /// The cells that are used and not blank, by field.
    pub cells: Box<[(&'static str, Box<str>)]>,
}

impl Row {
    /// None if the cell is blank, or the file has no such column.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.cells
            .iter()
            .find(|(name, _)| *name == field)
            .map(|(_, value)| &**value)
    }
}

impl Table {
    /// Whether a column was matched to this field.
    pub fn has(&self, field: &str) -> bool {
        self.column(field).is_some()
    }

    fn column(&self, field: &str) -> Option<&Column> {
        self.columns
            .iter()
            .find(|column| column.field == Some(field))
    }

    /// About one cell. It names the column by the file's own header, if the file has that field.
    pub fn note(&self, row: usize, field: &str, message: impl Into<String>) -> RowNote {
        let column = self.column(field).map_or(field, |column| &column.header);
        RowNote {
            row: Some(row),
            column: Some(column.to_owned()),
            message: message.into(),
        }
    }

    /// All that a sign-in for each row can read. A database that is down is left out.
    pub(super) fn load_for_sign_ins(&self, draft: &Draft) -> Ruling {
        for database in draft.config.databases.keys() {
            if_reachable(self.load_whole_tables(draft, [database]))?;
        }
        if self.rows.len() > MANY_ROWS {
            draft.before.need(&Question::FormerWaysIn(None))?;
        }
        Ok(())
    }

    /// Does nothing for a file of a few rows.
    pub(super) fn load_whole_tables<'a>(
        &self,
        draft: &Draft,
        databases: impl IntoIterator<Item = &'a DatabaseKey>,
    ) -> Ruling {
        if self.rows.len() > MANY_ROWS {
            for database in databases {
                draft.before.need(&Question::AllLabors(database.clone()))?;
            }
            draft.before.need(&Question::AllUsers)?;
            // Asked for only once every row is in the draft, this would have them all read again.
            draft.before.need(&Question::ErasedLogin(None))?;
        }
        Ok(())
    }
}
