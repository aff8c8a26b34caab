//! What a file is, by its content: names lie.

use std::io::{self, Cursor, Read};

use crate::{MAX_UNPACKED, ReadError, past_limit};

pub enum Kind {
    Text,
    Xlsx,
    Ods,
    /// `.xls` or `.xlsb`.
    Binary,
}

const OTHER_KINDS: [(&[u8], &str); 8] = [
    (b"%PDF", "a PDF"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"GIF8", "a picture"),
    (b"\x1f\x8b", "a compressed archive"),
    (b"7z\xbc\xaf", "a compressed archive"),
    (b"SQLite format", "a database"),
    (b"{\\rtf", "a text document"),
];

pub fn other_kind(what: &str) -> ReadError {
    ReadError::Unreadable(format!(
        "This is {what}, not a table. Save it as CSV, .xlsx, .xls or .ods."
    ))
}

pub fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::Unreadable(format!(
        "The workbook is damaged, cut short or protected by a password ({cause}). Save it again."
    ))
}

pub fn of(bytes: &[u8]) -> Result<Kind, ReadError> {
    match OTHER_KINDS
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
    {
        Some((_, what)) => Err(other_kind(what)),
        None if bytes.starts_with(b"\xd0\xcf\x11\xe0") => Ok(Kind::Binary),
        None if bytes.starts_with(b"PK\x03\x04") => in_archive(bytes),
        None => Ok(Kind::Text),
    }
}

fn in_archive(bytes: &[u8]) -> Result<Kind, ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let too_much = || ReadError::Refused(past_limit("500 MB unpacked"));
    let declared = (0..archive.len())
        .filter_map(|index| archive.by_index_raw(index).ok().map(|part| part.size()));
    if declared.fold(0, u64::saturating_add) > MAX_UNPACKED {
        return Err(too_much());
    }
    // The declared sizes can lie, so everything is unpacked once, to nowhere.
    let mut left = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_much)?;
    }
    let has = |name| archive.index_for_name(name).is_some();
    match () {
        () if has("xl/workbook.bin") => Ok(Kind::Binary),
        () if has("word/document.xml") => Err(other_kind("a Word document")),
        () if has("content.xml") => Ok(Kind::Ods),
        () if has("[Content_Types].xml") && !has("ppt/presentation.xml") => Ok(Kind::Xlsx),
        () => Err(other_kind("a zip archive")),
    }
}
