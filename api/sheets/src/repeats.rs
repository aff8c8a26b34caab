//! How large an `.ods` is once its repeated rows and cells are written out. Its reader does that
//! for all sheets before it gives the first row, so a file of 1 KB can ask for gigabytes.

use std::{
    io::{BufReader, Cursor},
    mem,
};

use quick_xml::{
    Reader,
    events::{BytesEnd, BytesStart, Event},
};

use crate::{MAX_ROWS, ReadError, builder::HEADER_WITHIN, kind::damaged};

/// What any file may grow to. Beyond that it has to be in proportion to its XML, as one that people
/// filled in is.
const FREE_CELLS: u64 = 2_000_000;
const FREE_BYTES: u64 = 64 << 20;
/// No filled cell is written in fewer.
const BYTES_OF_A_CELL: u64 = 40;

pub fn must_be_bounded(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;

    let mut size = ExpandedSize::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let offset = reader.buffer_position();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => size.start_element(&element, offset),
            Event::End(element) => size.end_element(&element, offset)?,
            Event::Eof => return size.must_be_in_proportion(offset),
            _ => {}
        }
    }
}

/// The totals so far, and the elements that are being read.
#[derive(Default)]
struct ExpandedSize {
    /// All but those in the current sheet's rectangle.
    earlier_cells: u64,
    text_bytes: u64,
    sheet: Sheet,
    row: Row,
    cell: Option<FilledCell>,
}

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

struct FilledCell {
    repeats: u64,
    /// Where it starts in the XML.
    offset: u64,
    /// Those that are given by number.
    spaces: u64,
}

impl ExpandedSize {
    fn start_element(&mut self, element: &BytesStart, offset: u64) {
        match element.name().0 {
            "table:table-row" if self.cell.is_none() => {
                self.row = Row {
                    repeats: count_attribute(element, "table:number-rows-repeated"),
                    ..Row::default()
                };
            }
            "table:table-cell" | "table:covered-table-cell" if self.cell.is_none() => {
                let repeats = count_attribute(element, "table:number-columns-repeated");
                self.row.start_cell(repeats);
                if has_content(element) {
                    self.cell = Some(FilledCell {
                        repeats,
                        offset,
                        spaces: 0,
                    });
                }
            }
            "text:s" => {
                if let Some(cell) = &mut self.cell {
                    cell.spaces += count_attribute(element, "text:c");
                }
            }
            _ => {}
        }
    }

    fn end_element(&mut self, element: &BytesEnd, offset: u64) -> Result<(), ReadError> {
        match element.name().0 {
            "table:table-cell" | "table:covered-table-cell" => {
                if let Some(cell) = self.cell.take() {
                    self.row.end_filled_cell(&cell, offset);
                }
            }
            "table:table-row" if self.cell.is_none() => {
                let bytes = self.row.bytes.saturating_mul(self.row.repeats.max(1));
                self.text_bytes = self.text_bytes.saturating_add(bytes);
                let cells = self.sheet.add(&self.row)?;
                self.earlier_cells = self.earlier_cells.saturating_add(cells);
            }
            "table:table" if self.cell.is_none() => {
                let cells = mem::take(&mut self.sheet).cells();
                self.earlier_cells = self.earlier_cells.saturating_add(cells);
            }
            _ => {}
        }
        Ok(())
    }

    fn must_be_in_proportion(&self, xml_bytes: u64) -> Result<(), ReadError> {
        let cells = self.earlier_cells.saturating_add(self.sheet.cells());
        let too_many_cells = cells > FREE_CELLS + xml_bytes / BYTES_OF_A_CELL;
        let too_much_text = self.text_bytes > FREE_BYTES + xml_bytes * 4;
        if too_many_cells || too_much_text {
            let limit = "what its repeated and empty cells may add up to";
            return Err(ReadError::past_limit(limit));
        }
        Ok(())
    }
}

impl Sheet {
    /// Returns the cells that the row takes outside the sheet's rectangle: those of a row with
    /// nothing in it.
    fn add(&mut self, row: &Row) -> Result<u64, ReadError> {
        self.next_row = self.next_row.saturating_add(row.repeats.max(1));
        if row.bytes == 0 {
            return Ok(row.columns);
        }
        self.rows = self.next_row;
        self.columns = self.columns.max(row.columns);
        self.filled_rows += row.repeats;
        if row.repeats > 1 && self.filled_rows > (MAX_ROWS + HEADER_WITHIN) as u64 {
            return Err(ReadError::past_limit("200,000 rows"));
        }
        Ok(0)
    }

    fn cells(&self) -> u64 {
        self.rows.saturating_mul(self.columns)
    }
}

impl Row {
    fn start_cell(&mut self, repeats: u64) {
        self.next_column = self.next_column.saturating_add(repeats);
        // Empty cells are written out before any that follows them, even an empty one.
        self.columns = self.columns.max(self.next_column - repeats);
    }

    fn end_filled_cell(&mut self, cell: &FilledCell, offset: u64) {
        self.columns = self.next_column;
        let bytes_each = offset - cell.offset + cell.spaces;
        let bytes = cell.repeats.saturating_mul(bytes_each);
        self.bytes = self.bytes.saturating_add(bytes);
    }
}

/// 1 if the element does not say.
fn count_attribute(element: &BytesStart, name: &str) -> u64 {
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
