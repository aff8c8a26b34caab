//! Reads a table from a file as people really save it, and writes one that spreadsheets open.
//!
//! Bytes become lines of cells ([`delimited`], [`workbook`]), and lines become a [`Table`]
//! ([`builder`]).

mod builder;
mod by_values;
mod cell;
mod delimited;
mod encoding;
mod header;
mod kind;
mod line;
mod number_format;
mod qualifier;
mod repeats;
mod workbook;
mod write;

use rules::{
    ErrorCode, Problem,
    files::{RowNote, Table, layouts::Layout},
};

pub use header::Choice;
pub use write::to_csv;

use builder::Builder;
use kind::Kind;

pub const MAX_BYTES: usize = 50 << 20;
const MAX_ROWS: usize = 200_000;
const MAX_UNPACKED: u64 = 500 << 20;
const MAX_COLUMNS: usize = 1000;

/// Why reading ends early.
enum ReadError {
    /// The file as a whole is at fault.
    Unreadable(String),
    /// A limit, or a choice of columns that makes no sense.
    Refused(Problem),
}

impl ReadError {
    fn past_limit(what: &str) -> Self {
        Self::Refused(limit_exceeded(what))
    }
}

/// What is wrong with the file is among the table's problems. `on_row` is called for each row that
/// is read.
pub fn read(
    bytes: &[u8],
    layout: &'static Layout,
    choices: &[Choice],
    on_row: &dyn Fn(),
) -> Result<Table, Problem> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }
    match build_table(bytes, Builder::new(layout, choices, on_row)) {
        Ok(table) => Ok(table),
        Err(ReadError::Refused(problem)) => Err(problem),
        Err(ReadError::Unreadable(why)) => Ok(Table {
            problems: vec![RowNote::general(why)],
            ..empty_table(layout)
        }),
    }
}

/// A file's text, in UTF-8 or UTF-16. None if its encoding would have to be guessed.
pub fn unicode_text(bytes: &[u8]) -> Option<String> {
    let decoded = encoding::decode(bytes).ok()?;
    if decoded.guessed.is_some() {
        return None;
    }
    Some(decoded.text.into_owned())
}

/// The refusal of a file of more than [`MAX_BYTES`].
pub fn too_large() -> Problem {
    limit_exceeded("50 MB")
}

fn limit_exceeded(what: &str) -> Problem {
    Problem::new(
        ErrorCode::LimitExceeded,
        format!("The file is past the limit of {what}. Split it, or remove what is not needed."),
    )
}

fn build_table(bytes: &[u8], mut builder: Builder) -> Result<Table, ReadError> {
    match kind::of(bytes)? {
        Kind::Text => delimited::read(bytes, &mut builder)?,
        kind => workbook::read(bytes, kind, &mut builder)?,
    }
    builder.finish()
}

fn empty_table(layout: &'static Layout) -> Table {
    Table {
        layout,
        columns: Vec::new(),
        rows: Vec::new(),
        problems: Vec::new(),
        warnings: Vec::new(),
    }
}
