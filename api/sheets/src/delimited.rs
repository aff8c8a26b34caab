//! CSV and its relatives.

use std::io::{self, Read};

use csv::{ReaderBuilder, StringRecord};

use crate::{
    ReadError,
    builder::{Builder, HEADER_WITHIN, Line},
    cell::Cell,
    encoding,
    kind::other_kind,
};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Read after the text. If it does not arrive as a line of its own, a quote was left open.
const END: &str = "\u{1}end";

/// In bytes. The reader holds a whole row, several times over.
const MAX_ROW: usize = 4 << 20;
/// What a cell counts for, however empty.
const CELL: usize = 40;

/// Fails once it has passed on too much since the last row ended.
struct Counted<R> {
    text: R,
    delimiter: u8,
    seen: usize,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.seen > MAX_ROW {
            return Err(io::Error::other("a row is too long"));
        }
        let length = self.text.read(buffer)?;
        let weight = |byte: &u8| match byte {
            b'\r' | b'\n' => 0,
            _ if *byte == self.delimiter => CELL,
            _ => 1,
        };
        self.seen += buffer[..length].iter().map(weight).sum::<usize>();
        Ok(length)
    }
}

/// False at the end. It fails only on a row that is too wide, since the text is in memory and is UTF-8.
fn next_row(
    reader: &mut csv::Reader<Counted<impl Read>>,
    record: &mut StringRecord,
) -> csv::Result<bool> {
    reader.get_mut().seen = 0;
    reader.read_record(record)
}

fn too_wide(number: usize) -> ReadError {
    ReadError::Unreadable(format!(
        "Row {number} is past the limit of 1,000 columns or 4 MB, or a quote in it is never closed."
    ))
}

pub fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), ReadError> {
    let decoded = encoding::decode(bytes)?;
    let text = decoded
        .text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}']);
    match text.trim_start().as_bytes() {
        [b'<', ..] => return Err(other_kind("a web page or XML")),
        [b'{', ..] | [b'[', b'{' | b'\n' | b'\r' | b']', ..]
            if text.trim_end().ends_with([']', '}']) =>
        {
            return Err(other_kind("JSON"));
        }
        _ => {}
    }
    if let Some(encoding) = decoded.guessed {
        builder.warn(
            "ENCODING_GUESSED",
            format!("The file is not UTF-8, and was read as {encoding}. Check the accents."),
        );
    }
    let delimiter = stated_delimiter(text).unwrap_or_else(|| likeliest_delimiter(text, builder));
    let mut reader = reader(text, delimiter);
    let (mut record, mut number, mut offset) = (StringRecord::new(), 0, 0);
    while next_row(&mut reader, &mut record)
        .map_err(|_| too_wide(number + 1 + blank_lines(text, offset)))?
    {
        let end = reader.position().byte() as usize;
        number += 1 + blank_lines(text, offset);
        offset = end;
        match record.iter().next_back() {
            Some(END) => break,
            Some(last) if last.contains(END) => {
                return Err(ReadError::Unreadable(format!(
                    "A quote in row {number} is never closed. The file may be cut short."
                )));
            }
            _ => {}
        }
        // Excel hides its `sep=` line, and numbers the rows from the next.
        if number == 1 && stated_delimiter(text).is_some() && !builder.hid_a_line {
            (number, builder.hid_a_line) = (0, true);
            continue;
        }
        let cells = cells(&record, char::from(delimiter));
        let unfinished = end > text.len() && !text.ends_with(['\n', '\r']);
        builder.push(Line {
            number,
            cells,
            delimiter: Some(char::from(delimiter)),
            unfinished,
        })?;
    }
    Ok(())
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<Counted<impl Read>> {
    let ended = text.as_bytes().chain(&b"\n"[..]).chain(END.as_bytes());
    let counted = Counted {
        text: ended,
        delimiter,
        seen: 0,
    };
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(counted)
}

/// The CSV reader passes over empty lines, but a spreadsheet numbers them.
fn blank_lines(text: &str, offset: usize) -> usize {
    let rest = text.get(offset..).unwrap_or_default();
    let after_return = text
        .get(..offset)
        .is_some_and(|before| before.ends_with('\r'));
    let rest = if after_return {
        rest.strip_prefix('\n').unwrap_or(rest)
    } else {
        rest
    };
    let ends = &rest[..rest.len() - rest.trim_start_matches(['\r', '\n']).len()];
    ends.len() - ends.matches("\r\n").count()
}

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
    let fit = |delimiter: &u8| {
        let (mut reader, mut line, mut lines) =
            (reader(text, *delimiter), StringRecord::new(), Vec::new());
        while lines.len() < HEADER_WITHIN && next_row(&mut reader, &mut line).unwrap_or(false) {
            lines.push(line.clone());
        }
        let known = lines
            .iter()
            .map(|line| builder.known_headers(&cells(line, char::from(*delimiter))))
            .max();
        let alike = |line: &StringRecord| {
            (
                lines
                    .iter()
                    .filter(|other| other.len() == line.len())
                    .count(),
                line.len(),
            )
        };
        (
            known,
            lines.iter().filter(|line| line.len() > 1).map(alike).max(),
        )
    };
    DELIMITERS.into_iter().rev().max_by_key(fit).unwrap_or(b',')
}

/// After `a, "b, c"` the reader has taken the quotes for text, because of the space. This takes them off.
fn cells(record: &StringRecord, delimiter: char) -> Vec<Cell> {
    let fields: Vec<&str> = record.iter().take(crate::MAX_COLUMNS + 1).collect();
    let (mut cells, mut rest) = (Vec::with_capacity(fields.len()), fields.as_slice());
    while let [field, ..] = rest {
        let opens = field.starts_with(' ') && field.trim_start().starts_with('"');
        let closes = |(index, part): (usize, &&str)| {
            part.trim_end().ends_with('"') && (index > 0 || part.trim().len() > 1)
        };
        let Some(last) = opens
            .then(|| rest.iter().enumerate().position(closes))
            .flatten()
        else {
            cells.push(Cell::Text((*field).to_owned()));
            rest = &rest[1..];
            continue;
        };
        let whole = rest[..=last].join(&delimiter.to_string());
        let whole = whole.trim();
        cells.push(Cell::Text(whole[1..whole.len() - 1].replace("\"\"", "\"")));
        rest = &rest[last + 1..];
    }
    cells
}
