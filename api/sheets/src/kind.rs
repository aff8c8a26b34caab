//! What a file is, by its content: names lie.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::{MAX_UNPACKED, ReadError};

pub enum Kind {
    Text,
    Xlsx,
    Ods,
    /// `.xls` or `.xlsb`.
    Binary,
}

const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// How a file starts, and what to call it.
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
    for (signature, what) in OTHER_KINDS {
        if bytes.starts_with(signature) {
            return Err(other_kind(what));
        }
    }
    if bytes.starts_with(XLS_SIGNATURE) {
        Ok(Kind::Binary)
    } else if bytes.starts_with(ZIP_SIGNATURE) {
        of_archive(bytes)
    } else {
        Ok(Kind::Text)
    }
}

fn of_archive(bytes: &[u8]) -> Result<Kind, ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    must_unpack_within_limit(&mut archive)?;

    let has = |name| archive.index_for_name(name).is_some();
    if has("xl/workbook.bin") {
        Ok(Kind::Binary)
    } else if has("word/document.xml") {
        Err(other_kind("a Word document"))
    } else if has("content.xml") {
        Ok(Kind::Ods)
    } else if has("[Content_Types].xml") && !has("ppt/presentation.xml") {
        Ok(Kind::Xlsx)
    } else {
        Err(other_kind("a zip archive"))
    }
}

fn must_unpack_within_limit(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), ReadError> {
    let too_much = || ReadError::past_limit("500 MB unpacked");
    let declared = (0..archive.len())
        .filter_map(|index| archive.by_index_raw(index).ok().map(|part| part.size()))
        .fold(0, u64::saturating_add);
    if declared > MAX_UNPACKED {
        return Err(too_much());
    }

    // The declared sizes can lie, so everything is unpacked once, to nowhere.
    let mut left = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_much)?;
    }
    Ok(())
}
