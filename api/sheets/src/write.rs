//! CSV that Excel opens with its accents, and in which nothing runs as a formula.

/// Whether the text, without any apostrophes before it, needs one more to stay the text that it is.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    let is_formula = bare.trim_start().starts_with(['=', '+', '-', '@']);
    let has_apostrophe = bare.len() < text.len();
    let is_guarded_number = has_apostrophe && bare.starts_with(|c: char| c.is_ascii_digit());
    is_formula || is_guarded_number
}

fn guarded(text: String) -> String {
    if needs_guard(&text) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text
    }
}

/// Takes off what people and programs put on to keep text as text: `'+1 555`, `'00417` and
/// `="00417"`.
pub fn unguarded(text: &str) -> &str {
    if let Some(rest) = text.strip_prefix("=\"")
        && let Some(inside) = rest.strip_suffix('"')
        && !inside.contains('"')
    {
        return inside;
    }
    match text.strip_prefix('\'') {
        Some(rest) if needs_guard(text) => rest,
        _ => text,
    }
}

/// Each row has a cell for each header.
pub fn to_csv<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<String>>>,
) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    // Rows of one length, written to memory, cannot fail.
    let _ = writer.write_record(header);
    for row in rows {
        let cells = row
            .into_iter()
            .map(|cell| guarded(cell.unwrap_or_default()));
        let _ = writer.write_record(cells);
    }
    writer
        .into_inner()
        .ok()
        .and_then(|bytes| String::from_utf8(bytes).ok())
        .unwrap_or_default()
}
