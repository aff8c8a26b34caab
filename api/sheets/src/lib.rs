//! Reads a table from a file as people really save it, and writes one that spreadsheets open.
//!
//! Bytes become lines of cells ([`delimited`], [`workbook`]), and lines become a [`Table`] ([`builder`]).

mod builder;
mod cell;
mod delimited;
mod encoding;
mod header;
mod kind;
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

/// A file's text, in UTF-8 or UTF-16. None if its encoding would have to be guessed.
pub fn unicode_text(bytes: &[u8]) -> Option<String> {
    encoding::decode(bytes)
        .ok()
        .filter(|decoded| decoded.guessed.is_none())
        .map(|decoded| decoded.text.into_owned())
}

fn past_limit(what: &str) -> Problem {
    Problem::new(
        ErrorCode::LimitExceeded,
        format!("The file is past the limit of {what}. Split it, or remove what is not needed."),
    )
}

pub fn too_large() -> Problem {
    past_limit("50 MB")
}

/// What is wrong with the file is among the table's problems. `on_row` is called for each row that is read.
pub fn read(
    bytes: &[u8],
    layout: &'static Layout,
    choices: &[Choice],
    on_row: &dyn Fn(),
) -> Result<Table, Problem> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }
    let mut builder = Builder::new(layout, choices, on_row);
    let read = kind::of(bytes).and_then(|kind| match kind {
        Kind::Text => delimited::read(bytes, &mut builder),
        kind => workbook::read(bytes, kind, &mut builder),
    });
    match read.and_then(|()| builder.finish()) {
        Ok(table) => Ok(table),
        Err(ReadError::Refused(problem)) => Err(problem),
        Err(ReadError::Unreadable(why)) => Ok(Table {
            layout,
            columns: Vec::new(),
            rows: Vec::new(),
            problems: vec![RowNote::general(why)],
            warnings: Vec::new(),
        }),
    }
}
