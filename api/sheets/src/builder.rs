//! From lines of cells to a table: find the header, then keep the cells that are used.

use rules::{
    Notice,
    files::{Column, Row, RowNote, Table, layouts::Layout},
};

use crate::{
    Choice, MAX_COLUMNS, MAX_ROWS, ReadError,
    cell::Cell,
    header::{match_columns, recognise},
    past_limit,
};

/// Titles and notes may take this many lines above the header.
pub const HEADER_WITHIN: usize = 30;

pub struct Line {
    pub number: usize,
    pub cells: Vec<Cell>,
    /// None in a workbook, where cells cannot run into each other.
    pub delimiter: Option<char>,
    /// The last of a text file, with no line end.
    pub unfinished: bool,
}

pub struct Builder<'a> {
    table: Table,
    choices: &'a [Choice],
    on_row: &'a dyn Fn(),
    /// The first lines, until there are enough to pick the header from. None afterwards.
    opening: Option<Vec<Line>>,
    lines: usize,
    /// Whether the columns are clear enough to read rows at all.
    usable: bool,
    pub hid_a_line: bool,
}

fn filled(cells: &[Cell]) -> usize {
    cells.iter().filter(|cell| !cell.is_blank()).count()
}

impl<'a> Builder<'a> {
    pub fn new(layout: &'static Layout, choices: &'a [Choice], on_row: &'a dyn Fn()) -> Self {
        let table = Table {
            layout,
            columns: Vec::new(),
            rows: Vec::new(),
            problems: Vec::new(),
            warnings: Vec::new(),
        };
        Self {
            table,
            choices,
            on_row,
            opening: Some(Vec::new()),
            lines: 0,
            usable: true,
            hid_a_line: false,
        }
    }

    pub fn warn(&mut self, code: &str, message: String) {
        if self
            .table
            .warnings
            .iter()
            .all(|warning| warning.code != code)
        {
            self.table.warnings.push(Notice::new(code, message));
        }
    }

    pub fn known_headers(&self, cells: &[Cell]) -> usize {
        let known = |text: &str| {
            recognise(self.table.layout, text).is_some()
                || self.choices.iter().any(|choice| choice.names(text))
        };
        cells
            .iter()
            .filter(|cell| !cell.is_blank() && known(&cell.text()))
            .count()
    }

    pub fn push(&mut self, line: Line) -> Result<(), ReadError> {
        // An empty line, or the rule of dashes that SQL tools draw under a header.
        if line
            .cells
            .iter()
            .all(|cell| cell.text().bytes().all(|byte| byte == b'-'))
        {
            return Ok(());
        }
        if line
            .cells
            .get(MAX_COLUMNS)
            .is_some_and(|cell| !cell.is_blank())
        {
            return Err(ReadError::Refused(past_limit("1,000 columns")));
        }
        match &mut self.opening {
            None => self.add(&line),
            Some(opening) => {
                opening.push(line);
                if opening.len() < HEADER_WITHIN {
                    Ok(())
                } else {
                    self.settle_header()
                }
            }
        }
    }

    pub fn finish(&mut self) -> Result<Table, ReadError> {
        self.settle_header()?;
        if self.usable && self.lines == 0 {
            self.warn("NO_ROWS", "The file has a header, and no rows.".to_owned());
        }
        let unused = self
            .table
            .columns
            .iter()
            .zip(1..)
            .filter(|(column, _)| column.field.is_none());
        let unused =
            unused.filter(|(column, _)| !column.header.is_empty() || column.sample.is_some());
        let unused: Vec<String> = unused
            .map(|(column, place)| {
                if column.header.is_empty() {
                    format!("column {place}")
                } else {
                    column.header.clone()
                }
            })
            .collect();
        if self.usable && !unused.is_empty() {
            self.warn(
                "COLUMNS_NOT_USED",
                format!("Not used: {}.", unused.join(", ")),
            );
        }
        let Table {
            layout,
            columns,
            rows,
            problems,
            warnings,
        } = &mut self.table;
        use std::mem::take;
        Ok(Table {
            layout,
            columns: take(columns),
            rows: take(rows),
            problems: take(problems),
            warnings: take(warnings),
        })
    }

    /// The header is the first line with the most headers that we know, or else the first of the widest.
    fn settle_header(&mut self) -> Result<(), ReadError> {
        let Some(opening) = self.opening.take() else {
            return Ok(());
        };
        let widest = opening
            .iter()
            .map(|line| filled(&line.cells))
            .max()
            .unwrap_or_default();
        let fit = |line: &Line| {
            (
                self.known_headers(&line.cells),
                filled(&line.cells) * 2 > widest,
            )
        };
        let best = opening
            .iter()
            .enumerate()
            .rev()
            .max_by_key(|(_, line)| fit(line));
        let (index, header) =
            best.ok_or_else(|| ReadError::Unreadable("The file is empty.".to_owned()))?;
        let headers: Vec<String> = header
            .cells
            .iter()
            .map(|cell| cell.text().chars().take(200).collect())
            .collect();
        if self.known_headers(&header.cells) == 0
            && headers.iter().any(|header| header.contains('@'))
        {
            let fields = self.table.layout.needs.concat().join(", ");
            return Err(ReadError::Unreadable(format!(
                "The file has no header row. Add one that names the columns, such as {fields}."
            )));
        }
        let matched =
            match_columns(self.table.layout, &headers, self.choices).map_err(ReadError::Refused)?;
        let columns = headers
            .into_iter()
            .zip(matched.fields)
            .map(|(header, field)| Column {
                header,
                field,
                sample: None,
            });
        self.table.columns = columns.collect();

        let twice = matched.ambiguous.iter().map(|field| {
            format!("More than one column could be {field}. Remove one, or pick which it is.")
        });
        let mut faults: Vec<String> = twice.collect();
        for group in self.table.layout.needs {
            if !group
                .iter()
                .any(|field| self.table.has(field) || matched.ambiguous.contains(field))
            {
                faults.push(format!(
                    "No column is headed {}. Name it so in the header row, or pick which it is.",
                    group.join(" or ")
                ));
            }
        }
        // A person above the header would otherwise be dropped without a word.
        let is_person = |line: &&Line| {
            filled(&line.cells) * 2 > widest.max(3)
                && line.cells.iter().any(|cell| cell.text().contains('@'))
        };
        if let Some(above) = opening[..index].iter().find(is_person) {
            faults.push(format!(
                "Row {} looks like data, but the header is below it. Move the header to the top.",
                above.number
            ));
        }
        self.usable = faults.is_empty();
        let row = Some(header.number);
        self.table
            .problems
            .extend(faults.into_iter().map(|message| RowNote {
                row,
                ..RowNote::general(message)
            }));
        opening[index + 1..]
            .iter()
            .try_for_each(|line| self.add(line))
    }

    fn add(&mut self, line: &Line) -> Result<(), ReadError> {
        let repeats = |(cell, column): (&Cell, &Column)| cell.text() == column.header;
        if line.cells.len() >= self.table.columns.len()
            && line.cells.iter().zip(&self.table.columns).all(repeats)
        {
            return Ok(());
        }
        self.lines += 1;
        if self.lines > MAX_ROWS {
            return Err(ReadError::Refused(past_limit("200,000 rows")));
        }
        (self.on_row)();
        if line.delimiter.is_none() && line.cells.len() > self.table.columns.len() {
            self.table.columns.resize(
                line.cells.len(),
                Column {
                    header: String::new(),
                    field: None,
                    sample: None,
                },
            );
        }
        for (cell, column) in line.cells.iter().zip(&mut self.table.columns) {
            if column.sample.is_none() && !cell.is_blank() {
                column.sample = Some(cell.text().chars().take(80).collect());
            }
        }
        match self.misshapen(line) {
            _ if !self.usable => {}
            Some(message) => self.table.problems.push(RowNote {
                row: Some(line.number),
                ..RowNote::general(message)
            }),
            None => self.keep(line),
        }
        Ok(())
    }

    fn misshapen(&self, line: &Line) -> Option<String> {
        let (delimiter, width, own) = (line.delimiter?, self.table.columns.len(), line.cells.len());
        let named = self
            .table
            .columns
            .iter()
            .rposition(|column| !column.header.is_empty())
            .map_or(0, |last| last + 1);
        let swallowed = |cell: &Cell| {
            cell.text().contains(['\n', '\r'])
                && cell.text().matches(delimiter).count() + 1 >= width.max(3)
        };
        if filled(line.cells.get(width..).unwrap_or_default()) > 0 {
            Some(format!(
                "This row has {own} cells, and the header {width}. A value with a “{delimiter}” in it needs quotes."
            ))
        } else if line.unfinished && own < named && own > 1 {
            Some(format!(
                "The last row has {own} of {width} cells. The file seems to be cut short."
            ))
        } else if line.cells.iter().any(swallowed) {
            Some("A stray quote in this row has swallowed the rows after it. Remove it.".to_owned())
        } else {
            None
        }
    }

    fn keep(&mut self, line: &Line) {
        let (mut cells, problems) = (Vec::new(), self.table.problems.len());
        for (index, cell) in line.cells.iter().enumerate() {
            let Some(field) = self
                .table
                .columns
                .get(index)
                .and_then(|column| column.field)
            else {
                continue;
            };
            let exact = self
                .table
                .layout
                .fields
                .iter()
                .any(|spec| spec.name == field && spec.exact);
            if field == "labor_id" && matches!(cell, Cell::Number(_, None)) {
                let message = "Labor IDs are stored as numbers, so zeros or dashes that only their format shows are not read.";
                self.warn("IDS_ARE_NUMBERS", message.to_owned());
            }
            match cell.value(exact) {
                Ok(value) => cells.extend(value.map(|value| (field, value.into()))),
                Err(why) => self
                    .table
                    .problems
                    .push(self.table.note(line.number, field, why)),
            }
        }
        if problems == self.table.problems.len() {
            self.table.rows.push(Row {
                number: line.number,
                cells: cells.into(),
            });
        }
    }
}
