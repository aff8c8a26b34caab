//! How large an `.ods` is once its repeated rows and cells are written out. Its reader does that for all sheets
//! before it gives the first row, so a file of 1 KB can ask for gigabytes.

use std::io::{BufReader, Cursor};

use quick_xml::{
    Reader,
    events::{BytesStart, Event},
};

use crate::{MAX_ROWS, ReadError, builder::HEADER_WITHIN, kind::damaged, past_limit};

/// What any file may grow to. Beyond that it has to be in proportion to its XML, as one that people filled in is.
const FREE_CELLS: u64 = 2_000_000;
const FREE_BYTES: u64 = 64 << 20;
/// No filled cell is written in fewer.
const BYTES_OF_A_CELL: u64 = 40;

#[derive(Default)]
struct Sheet {
    /// Up to the last that has anything in it.
    rows: u64,
    columns: u64,
    filled_rows: u64,
    next_row: u64,
}

#[derive(Default)]
struct Row {
    repeats: u64,
    next_column: u64,
    columns: u64,
    bytes: u64,
}

fn number(element: &BytesStart, name: &str) -> u64 {
    let attribute = element.try_get_attribute(name).ok().flatten();
    // Cut to 32 bits, so that sums and products of a few cannot overflow.
    attribute
        .and_then(|attribute| attribute.value.parse::<u64>().ok())
        .unwrap_or(1)
        .min(u32::MAX.into())
}

fn has_content(cell: &BytesStart) -> bool {
    let mut attributes = cell.attributes();
    let mut names = attributes
        .with_checks(false)
        .flatten()
        .map(|attribute| attribute.key.0);
    names.any(|name| name.starts_with("office:") || name == "table:formula")
}

pub fn must_be_bounded(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(
        archive.by_name("content.xml").map_err(damaged)?,
    ));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let (mut sheet, mut row, mut buffer) = (Sheet::default(), Row::default(), Vec::new());
    // For a cell with content: how often it repeats, where it starts, and its spaces that are given by number.
    let mut cell: Option<(u64, u64, u64)> = None;
    let (mut earlier_cells, mut text) = (0_u64, 0_u64);
    loop {
        buffer.clear();
        let start = reader.buffer_position();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => match element.name().0 {
                "table:table-row" if cell.is_none() => {
                    row = Row {
                        repeats: number(&element, "table:number-rows-repeated"),
                        ..Row::default()
                    };
                }
                "table:table-cell" | "table:covered-table-cell" if cell.is_none() => {
                    let repeats = number(&element, "table:number-columns-repeated");
                    row.next_column = row.next_column.saturating_add(repeats);
                    // Empty cells are written out before any that follows them, even an empty one.
                    row.columns = row.columns.max(row.next_column - repeats);
                    cell = has_content(&element).then_some((repeats, start, 0));
                }
                "text:s" => cell
                    .iter_mut()
                    .for_each(|(.., spaces)| *spaces += number(&element, "text:c")),
                _ => {}
            },
            Event::End(element) => match element.name().0 {
                "table:table-cell" | "table:covered-table-cell" => {
                    if let Some((repeats, from, spaces)) = cell.take() {
                        row.columns = row.next_column;
                        row.bytes = row
                            .bytes
                            .saturating_add(repeats.saturating_mul(start - from + spaces));
                    }
                }
                "table:table-row" if cell.is_none() => {
                    text = text.saturating_add(row.bytes.saturating_mul(row.repeats.max(1)));
                    earlier_cells = earlier_cells.saturating_add(sheet.add(&row)?);
                }
                "table:table" if cell.is_none() => {
                    earlier_cells =
                        earlier_cells.saturating_add(std::mem::take(&mut sheet).cells());
                }
                _ => {}
            },
            Event::Eof => {
                let cells = earlier_cells.saturating_add(sheet.cells());
                return match cells > FREE_CELLS + start / BYTES_OF_A_CELL
                    || text > FREE_BYTES + start * 4
                {
                    true => Err(ReadError::Refused(past_limit(
                        "what its repeated and empty cells may add up to",
                    ))),
                    false => Ok(()),
                };
            }
            _ => {}
        }
    }
}

impl Sheet {
    /// Returns the cells that the row takes outside the sheet's rectangle: those of a row with nothing in it.
    fn add(&mut self, row: &Row) -> Result<u64, ReadError> {
        self.next_row = self.next_row.saturating_add(row.repeats.max(1));
        if row.bytes == 0 {
            return Ok(row.columns);
        }
        (self.rows, self.columns) = (self.next_row, self.columns.max(row.columns));
        self.filled_rows += row.repeats;
        match row.repeats > 1 && self.filled_rows > (MAX_ROWS + HEADER_WITHIN) as u64 {
            true => Err(ReadError::Refused(past_limit("200,000 rows"))),
            false => Ok(0),
        }
    }

    fn cells(&self) -> u64 {
        self.rows.saturating_mul(self.columns)
    }
}
