//! From lines of cells to a table: find the header, then keep the cells that are used.

use rules::{
    Notice,
    files::{
        Column, Row, RowNote, Table,
        layouts::{Content, Layout},
    },
};

use crate::{
    Choice, MAX_ROWS, ReadError, by_values,
    cell::{Cell, Shown},
    empty_table,
    header::{match_columns, recognise},
    line::Line,
};

/// Titles and notes may take this many lines above the header.
pub const HEADER_WITHIN: usize = 30;

pub struct Builder<'a> {
    table: Table,
    choices: &'a [Choice],
    on_row: &'a dyn Fn(),
    /// The first lines, until there are enough to pick the header from. None afterwards.
    first_lines: Option<Vec<Line>>,
    rows_read: usize,
    /// Whether the columns are clear enough to read rows at all.
    usable: bool,
}

impl<'a> Builder<'a> {
    pub fn new(layout: &'static Layout, choices: &'a [Choice], on_row: &'a dyn Fn()) -> Self {
        Self {
            table: empty_table(layout),
            choices,
            on_row,
            first_lines: Some(Vec::new()),
            rows_read: 0,
            usable: true,
        }
    }

    /// Only the first warning with each code is kept.
    pub fn warn(&mut self, code: &str, message: String) {
        let warnings = &mut self.table.warnings;
        if warnings.iter().all(|warning| warning.code != code) {
            warnings.push(Notice::new(code, message));
        }
    }

    /// How many of the cells are headers that the layout or a choice names.
    pub fn known_headers(&self, cells: &[Cell]) -> usize {
        let is_known = |text: &str| {
            recognise(self.table.layout, text).is_some()
                || self.choices.iter().any(|choice| choice.names(text))
        };
        cells
            .iter()
            .filter(|cell| !cell.is_blank() && is_known(&cell.text()))
            .count()
    }

    pub fn push(&mut self, line: Line) -> Result<(), ReadError> {
        if line.is_empty_or_dashes() {
            return Ok(());
        }
        if line.is_too_wide() {
            return Err(ReadError::past_limit("1,000 columns"));
        }
        let Some(first_lines) = &mut self.first_lines else {
            return self.add_row(&line);
        };
        first_lines.push(line);
        if first_lines.len() >= HEADER_WITHIN {
            self.read_first_lines()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Table, ReadError> {
        self.read_first_lines()?;
        if !self.usable {
            return Ok(self.table);
        }
        if self.rows_read == 0 {
            self.warn("NO_ROWS", "The file has a header, and no rows.".to_owned());
        }
        by_values::find_whole_names(&mut self.table);
        by_values::drop_unknown_status(&mut self.table);
        let unused = unused_columns(&self.table.columns);
        if !unused.is_empty() {
            let message = format!("Not used: {}.", unused.join(", "));
            self.warn("COLUMNS_NOT_USED", message);
        }
        Ok(self.table)
    }

    /// Finds the header among the first lines, and adds those below it as rows.
    fn read_first_lines(&mut self) -> Result<(), ReadError> {
        let Some(lines) = self.first_lines.take() else {
            return Ok(());
        };
        let widest = lines.iter().map(Line::filled_cells).max().unwrap_or(0);
        let Some(index) = self.find_header(&lines, widest) else {
            return Err(ReadError::Unreadable("The file is empty.".to_owned()));
        };
        let header = &lines[index];
        let mut faults = self.set_columns(header)?;

        // A person above the header would otherwise be dropped without a word.
        let is_person =
            |line: &&Line| line.filled_cells() * 2 > widest.max(3) && line.has_an_email();
        if let Some(above) = lines[..index].iter().find(is_person) {
            faults.push(format!(
                "Row {} looks like data, but the header is below it. Move the header to the top.",
                above.number
            ));
        }
        self.warn_of_a_doubtful_header(header, &lines[..index]);
        self.usable = faults.is_empty();
        for fault in faults {
            self.add_problem(header, fault);
        }

        for line in &lines[index + 1..] {
            self.add_row(line)?;
        }
        Ok(())
    }

    /// Where few of its cells are known, the header may be a row of data, and those above it too.
    fn warn_of_a_doubtful_header(&mut self, header: &Line, above: &[Line]) {
        let number = header.number;
        let is_as_wide = |line: &Line| line.filled_cells() >= header.filled_cells();
        let has_digits = |cell: &Cell| cell.text().contains(|c: char| c.is_ascii_digit());
        let message = match self.known_headers(&header.cells) {
            0 if header.cells.iter().any(has_digits) => {
                format!("Row {number} is taken for the header, and is not read as a person.")
            }
            1 if above.iter().any(is_as_wide) => {
                format!("Row {number} is taken for the header, and the rows above it are not read.")
            }
            _ => return,
        };
        self.warn("HEADER_GUESSED", message);
    }

    /// The first line with the most headers that we know, or else the first of the wide ones.
    fn find_header(&self, lines: &[Line], widest: usize) -> Option<usize> {
        // No header has to be known then, and one known word is more likely a row's, such as
        // "Shop".
        let is_picked = |field: &&str| {
            self.choices
                .iter()
                .any(|choice| choice.picks_by_number(field))
        };
        let is_picked_by_number = self
            .table
            .layout
            .needs
            .iter()
            .all(|group| group.iter().any(is_picked));
        let score = |index: &usize| {
            let line = &lines[*index];
            let is_wide = line.filled_cells() * 2 > widest;
            let known = self.known_headers(&line.cells);
            (
                if known == 1 && is_picked_by_number {
                    0
                } else {
                    known
                },
                is_wide,
            )
        };
        (0..lines.len()).rev().max_by_key(score)
    }

    /// Returns what is wrong with the columns.
    fn set_columns(&mut self, header: &Line) -> Result<Vec<String>, ReadError> {
        let layout = self.table.layout;
        let headers: Vec<String> = header
            .cells
            .iter()
            .map(|cell| cell.text().chars().take(200).collect())
            .collect();
        let is_data = |header: &String| header.contains('@') || header.parse::<u64>().is_ok();
        if headers.iter().any(is_data) && self.known_headers(&header.cells) == 0 {
            let fields = layout.needs.concat().join(", ");
            return Err(ReadError::Unreadable(format!(
                "The file has no header row. Add one that names the columns, such as {fields}."
            )));
        }

        let matched = match_columns(layout, &headers, self.choices).map_err(ReadError::Refused)?;
        self.table.columns = headers
            .into_iter()
            .zip(matched.fields)
            .map(|(header, field)| Column {
                header,
                field,
                sample: None,
            })
            .collect();

        let mut faults = Vec::new();
        for field in &matched.ambiguous {
            faults.push(format!(
                "More than one column could be {field}. Remove one, or pick which it is."
            ));
        }
        for group in layout.needs {
            let is_present = group
                .iter()
                .any(|field| self.table.has(field) || matched.ambiguous.contains(field));
            if !is_present {
                faults.push(format!(
                    "No column is headed {}. Name it so in the header row, or pick which it is.",
                    group.join(" or ")
                ));
            }
        }
        Ok(faults)
    }

    fn add_row(&mut self, line: &Line) -> Result<(), ReadError> {
        if line.repeats_header(&self.table.columns) {
            return Ok(());
        }
        self.rows_read += 1;
        if self.rows_read > MAX_ROWS {
            return Err(ReadError::past_limit("200,000 rows"));
        }
        (self.on_row)();

        self.take_samples(line);
        if self.usable {
            match line.misalignment(&self.table.columns) {
                Some(message) => self.add_problem(line, message),
                None => self.keep_used_cells(line),
            }
        }
        Ok(())
    }

    /// Gives each column its first value. A workbook's cells past the header get new columns.
    fn take_samples(&mut self, line: &Line) {
        let columns = &mut self.table.columns;
        if line.delimiter.is_none() && line.cells.len() > columns.len() {
            let unnamed = Column {
                header: String::new(),
                field: None,
                sample: None,
            };
            columns.resize(line.cells.len(), unnamed);
        }
        for (cell, column) in line.cells.iter().zip(columns) {
            if column.sample.is_none() && !cell.is_blank() {
                column.sample = Some(cell.text().chars().take(80).collect());
            }
        }
    }

    /// A row with a cell that cannot be trusted leaves only its problems.
    fn keep_used_cells(&mut self, line: &Line) {
        let fields = self.table.layout.fields;
        let problems_before = self.table.problems.len();
        let mut cells = Vec::new();
        for (index, cell) in line.cells.iter().enumerate() {
            let column = self.table.columns.get(index);
            let Some(field) = column.and_then(|column| column.field) else {
                continue;
            };
            let spec = fields.iter().find(|spec| spec.name == field);
            let content = spec.map_or(Content::Text, |spec| spec.content);
            if content == Content::Identifier && matches!(cell, Cell::Number(_, Shown::Unknown)) {
                let message = format!(
                    "The column {} holds numbers. In this kind of file, zeros or letters that only \
                     their format shows are not read. Save it as .xlsx to have them.",
                    self.table.columns[index].header
                );
                self.warn("IDS_ARE_NUMBERS", message);
            }
            match cell.value(content) {
                Ok(Some(value)) => cells.push((field, value.into_boxed_str())),
                Ok(None) => {}
                Err(why) => {
                    let problem = self.table.note(line.number, field, why);
                    self.table.problems.push(problem);
                }
            }
        }
        if self.table.problems.len() == problems_before {
            self.table.rows.push(Row {
                number: line.number,
                cells: cells.into(),
            });
        }
    }

    fn add_problem(&mut self, line: &Line, message: String) {
        self.table.problems.push(RowNote {
            row: Some(line.number),
            ..RowNote::general(message)
        });
    }
}

/// The names of the columns that have a header or a value, and no field.
fn unused_columns(columns: &[Column]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        if column.field.is_some() {
            continue;
        }
        if !column.header.is_empty() {
            names.push(column.header.clone());
        } else if column.sample.is_some() {
            names.push(format!("column {}", index + 1));
        }
    }
    names
}
