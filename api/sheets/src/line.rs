//! One line of a file, before it is known to be a title, the header or a row.

use rules::files::Column;

use crate::{MAX_COLUMNS, cell::Cell};

pub struct Line {
    pub number: usize,
    pub cells: Vec<Cell>,
    /// None in a workbook, where cells cannot run into each other.
    pub delimiter: Option<char>,
    /// The last of a text file, with no line end.
    pub unfinished: bool,
}

impl Line {
    pub fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank()).count()
    }

    /// SQL tools draw a line of dashes under a header.
    pub fn is_empty_or_dashes(&self) -> bool {
        let only_dashes = |cell: &Cell| cell.text().bytes().all(|byte| byte == b'-');
        self.cells.iter().all(only_dashes)
    }

    pub fn is_too_wide(&self) -> bool {
        let past_the_last = self.cells.get(MAX_COLUMNS);
        past_the_last.is_some_and(|cell| !cell.is_blank())
    }

    pub fn has_an_email(&self) -> bool {
        self.cells.iter().any(|cell| cell.text().contains('@'))
    }

    pub fn repeats_header(&self, columns: &[Column]) -> bool {
        let is_header = |(cell, column): (&Cell, &Column)| cell.text() == column.header;
        self.cells.len() >= columns.len() && self.cells.iter().zip(columns).all(is_header)
    }

    /// Why the cells of a text file's line do not line up with the columns, if they do not.
    pub fn misalignment(&self, columns: &[Column]) -> Option<String> {
        let delimiter = self.delimiter?;
        let width = columns.len();
        let cell_count = self.cells.len();

        let extra_cells = self.cells.get(width..).unwrap_or_default();
        if extra_cells.iter().any(|cell| !cell.is_blank()) {
            return Some(format!(
                "This row has {cell_count} cells, and the header {width}. \
                 A value with a “{delimiter}” in it needs quotes."
            ));
        }

        let named_width = columns
            .iter()
            .rposition(|column| !column.header.is_empty())
            .map_or(0, |last| last + 1);
        if self.unfinished && cell_count < named_width && cell_count > 1 {
            return Some(format!(
                "The last row has {cell_count} of {width} cells. The file seems to be cut short."
            ));
        }

        let holds_rows = |cell: &Cell| {
            let text = cell.text();
            text.contains(['\n', '\r']) && text.matches(delimiter).count() + 1 >= width.max(3)
        };
        if self.cells.iter().any(holds_rows) {
            let message = "A stray quote in this row has swallowed the rows after it. Remove it.";
            return Some(message.to_owned());
        }
        None
    }
}
