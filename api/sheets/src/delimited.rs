//! CSV and its relatives.

use std::io::{self, Read};

use csv::{ReaderBuilder, StringRecord};

use crate::{
    MAX_COLUMNS, ReadError,
    builder::{Builder, HEADER_WITHIN},
    cell::Cell,
    encoding,
    kind::other_kind,
    line::Line,
};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Read after the text. If it does not arrive as a line of its own, a quote was left open.
const END: &str = "\u{1}end";

/// The reader holds a whole row, several times over.
const MAX_ROW_BYTES: usize = 4 << 20;
/// What a cell counts for, however empty.
const CELL_BYTES: usize = 40;

pub fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), ReadError> {
    let decoded = encoding::decode(bytes)?;
    let text = decoded
        .text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}']);
    if text.trim_start().starts_with('<') {
        return Err(other_kind("a web page or XML"));
    }
    if is_json(text) {
        return Err(other_kind("JSON"));
    }
    if let Some(encoding) = decoded.guessed {
        builder.warn(
            "ENCODING_GUESSED",
            format!("The file is not UTF-8, and was read as {encoding}. Check the accents."),
        );
    }
    read_lines(text, builder)
}

fn is_json(text: &str) -> bool {
    let opens = matches!(
        text.trim_start().as_bytes(),
        [b'{', ..] | [b'[', b'{' | b'\n' | b'\r' | b']', ..]
    );
    opens && text.trim_end().ends_with([']', '}'])
}

fn read_lines(text: &str, builder: &mut Builder) -> Result<(), ReadError> {
    let stated = stated_delimiter(text);
    let delimiter = stated.unwrap_or_else(|| likeliest_delimiter(text, builder));
    let mut reader = csv_reader(text, delimiter);
    let delimiter = char::from(delimiter);

    let mut record = StringRecord::new();
    let mut before_sep_line = stated.is_some();
    let mut number = 0;
    let mut offset = 0;
    loop {
        number += 1 + blank_lines(text, offset);
        if !next_row(&mut reader, &mut record).map_err(|_| too_wide(number))? {
            return Ok(());
        }
        offset = reader.position().byte() as usize;
        match record.iter().next_back() {
            Some(END) => return Ok(()),
            Some(last) if last.contains(END) => return Err(unclosed_quote(number)),
            _ => {}
        }
        // Excel hides its `sep=` line, and numbers the rows from the next.
        if number == 1 && before_sep_line {
            before_sep_line = false;
            number = 0;
            continue;
        }
        builder.push(Line {
            number,
            cells: cells(&record, delimiter),
            delimiter: Some(delimiter),
            unfinished: offset > text.len() && !text.ends_with(['\n', '\r']),
        })?;
    }
}

fn too_wide(number: usize) -> ReadError {
    ReadError::Unreadable(format!(
        "Row {number} is past the limit of 1,000 columns or 4 MB, or a quote in it is never closed."
    ))
}

fn unclosed_quote(number: usize) -> ReadError {
    ReadError::Unreadable(format!(
        "A quote in row {number} is never closed. The file may be cut short."
    ))
}

/// Fails once it has passed on too much since the last row ended.
struct RowLimit<R> {
    text: R,
    delimiter: u8,
    row_bytes: usize,
}

impl<R: Read> Read for RowLimit<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.row_bytes > MAX_ROW_BYTES {
            return Err(io::Error::other("a row is too long"));
        }
        let length = self.text.read(buffer)?;
        let weight = |byte: &u8| match byte {
            b'\r' | b'\n' => 0,
            _ if *byte == self.delimiter => CELL_BYTES,
            _ => 1,
        };
        self.row_bytes += buffer[..length].iter().map(weight).sum::<usize>();
        Ok(length)
    }
}

fn csv_reader(text: &str, delimiter: u8) -> csv::Reader<RowLimit<impl Read>> {
    let limited = RowLimit {
        text: text.as_bytes().chain(&b"\n"[..]).chain(END.as_bytes()),
        delimiter,
        row_bytes: 0,
    };
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(limited)
}

/// False at the end. It fails only on a row that is too wide, since the text is in memory and is
/// UTF-8.
fn next_row(
    reader: &mut csv::Reader<RowLimit<impl Read>>,
    record: &mut StringRecord,
) -> csv::Result<bool> {
    reader.get_mut().row_bytes = 0;
    reader.read_record(record)
}

/// The CSV reader passes over empty lines, but a spreadsheet numbers them.
fn blank_lines(text: &str, offset: usize) -> usize {
    let before = text.get(..offset).unwrap_or_default();
    let mut rest = text.get(offset..).unwrap_or_default();
    if before.ends_with('\r') {
        rest = rest.strip_prefix('\n').unwrap_or(rest);
    }
    let next_line = rest.trim_start_matches(['\r', '\n']);
    let line_ends = &rest[..rest.len() - next_line.len()];
    line_ends.len() - line_ends.matches("\r\n").count()
}

/// From a first line such as `sep=;`.
fn stated_delimiter(text: &str) -> Option<u8> {
    match text.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] if delimiter.is_ascii() => {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// The one that gives the most headers that we know, or else the most lines of one width.
fn likeliest_delimiter(text: &str, builder: &Builder) -> u8 {
    let score = |delimiter: &u8| {
        let records = first_records(text, *delimiter);
        let known_headers = records
            .iter()
            .map(|record| builder.known_headers(&cells(record, char::from(*delimiter))))
            .max();
        let widths = || records.iter().map(StringRecord::len);
        let commonest_width = widths()
            .filter(|width| *width > 1)
            .map(|width| (widths().filter(|other| *other == width).count(), width))
            .max();
        (known_headers, commonest_width)
    };
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(score)
        .unwrap_or(b',')
}

/// Those among which the header must be.
fn first_records(text: &str, delimiter: u8) -> Vec<StringRecord> {
    let mut reader = csv_reader(text, delimiter);
    let mut record = StringRecord::new();
    let mut records = Vec::new();
    while records.len() < HEADER_WITHIN && next_row(&mut reader, &mut record).unwrap_or(false) {
        records.push(record.clone());
    }
    records
}

/// After `a, "b, c"` the reader has taken the quotes for text, because of the space. This takes
/// them off.
fn cells(record: &StringRecord, delimiter: char) -> Vec<Cell> {
    let fields: Vec<&str> = record.iter().take(MAX_COLUMNS + 1).collect();
    let mut cells = Vec::with_capacity(fields.len());
    let mut rest = fields.as_slice();
    while let [field, ..] = rest {
        if let Some(last) = closing_quote(rest) {
            let joined = rest[..=last].join(&delimiter.to_string());
            let quoted = joined.trim();
            let inside = &quoted[1..quoted.len() - 1];
            cells.push(Cell::Text(inside.replace("\"\"", "\"")));
            rest = &rest[last + 1..];
        } else {
            cells.push(Cell::Text((*field).to_owned()));
            rest = &rest[1..];
        }
    }
    cells
}

/// If the first field opens a quote after a space, the index of the one that closes it.
fn closing_quote(fields: &[&str]) -> Option<usize> {
    let first = fields.first()?;
    let opens = first.starts_with(' ') && first.trim_start().starts_with('"');
    if !opens {
        return None;
    }
    let closes = |(index, field): (usize, &&str)| {
        field.trim_end().ends_with('"') && (index > 0 || field.trim().len() > 1)
    };
    fields.iter().enumerate().position(closes)
}
