//! CSV that Excel opens with its accents, and in which nothing runs as a formula.

/// Whether the text, without any apostrophes before it, needs one more to stay the text that it is.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start().starts_with(['=', '+', '-', '@'])
        || bare.len() < text.len() && bare.starts_with(|c: char| c.is_ascii_digit())
}

/// Takes off what people and programs put on to keep text as text: `'+1 555`, `'00417` and `="00417"`.
pub fn unguarded(text: &str) -> &str {
    let quoted = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inside| !inside.contains('"'));
    quoted
        .or(text.strip_prefix('\'').filter(|_| needs_guard(text)))
        .unwrap_or(text)
}

/// Each row has a cell for each header.
pub fn to_csv<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<String>>>,
) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    let guarded = |cell: Option<String>| match cell.unwrap_or_default() {
        text if needs_guard(&text) || text.starts_with(['\t', '\r']) => format!("'{text}"),
        text => text,
    };
    // Rows of one length, written to memory, cannot fail.
    let _ = writer.write_record(header);
    rows.into_iter()
        .for_each(|row| drop(writer.write_record(row.into_iter().map(guarded))));
    writer
        .into_inner()
        .ok()
        .and_then(|bytes| String::from_utf8(bytes).ok())
        .unwrap_or_default()
}
