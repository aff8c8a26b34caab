//! A file as it has been read.

use super::{RowNote, layouts::Layout};
use crate::{DatabaseKey, Draft, Notice, Problem, Question, Ruling, search_text};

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

    /// From one column, or from two.
    pub(super) fn name(&self) -> Option<String> {
        if let Some(name) = self.get("name") {
            return Some(name.to_owned());
        }
        let parts: Vec<&str> = ["first_name", "last_name"]
            .iter()
            .filter_map(|part| self.get(part))
            .collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }

    /// True or false, in any of the usual spellings. None if the cell is blank.
    pub(super) fn flag(&self, field: &str) -> Result<Option<bool>, Problem> {
        let Some(text) = self.get(field) else {
            return Ok(None);
        };
        match search_text(text.strip_suffix(".0").unwrap_or(text)).as_str() {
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
        }
        Ok(())
    }
}
