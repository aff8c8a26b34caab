//! The values that a map names for a column, as they are compared and written.

use crate::store::maintenance::engine::{AllowedValues, Cell, Column, Kind, Status};

/// The value that was given, or the one that goes without saying.
pub fn inactive_cell(
    column: &Column,
    active: &[Option<String>],
    given: Option<&str>,
) -> Option<Cell> {
    let is_active_while_null = active == [None] && column.kind != Kind::Boolean;
    let is_date_of_leaving = column.kind == Kind::Time || is_active_while_null;
    let is_now =
        |text: &str| ["now", "now()", "current_timestamp"].contains(&text.to_lowercase().as_str());
    if is_date_of_leaving && given.is_none_or(is_now) {
        return Some(Cell::Now);
    }

    let text = match (given, active.iter().flatten().next()) {
        (Some(given), _) => given,
        (None, None) => "true",
        (None, Some(first)) => opposite(first)?,
    };
    Some(Cell::Text(Some(text.to_owned())))
}

fn opposite(value: &str) -> Option<&'static str> {
    const OPPOSITES: [(&str, &str); 6] = [
        ("1", "0"),
        ("true", "false"),
        ("Y", "N"),
        ("y", "n"),
        ("T", "F"),
        ("Yes", "No"),
    ];
    OPPOSITES.into_iter().find_map(|(on, off)| {
        if value == on {
            Some(off)
        } else if value == off {
            Some(on)
        } else {
            None
        }
    })
}

pub fn allowed(column: Column, values: &[Option<String>]) -> AllowedValues {
    let mut folded = Vec::new();
    for value in values {
        let value = value
            .as_deref()
            .unwrap_or_default()
            .trim_matches(' ')
            .to_ascii_lowercase();
        // Each engine spells a boolean in its own way.
        let means = |words: [&str; 4], digit: &str| {
            column.kind == Kind::Boolean && (value == digit || words.contains(&&*value))
        };
        if means(Status::TRUE, "1") {
            folded.extend(["true".to_owned(), "1".to_owned()]);
        } else if means(Status::FALSE, "0") {
            folded.extend(["false".to_owned(), "0".to_owned()]);
        } else {
            folded.push(value);
        }
    }
    AllowedValues {
        column,
        folded,
        first: values.first().cloned().flatten(),
    }
}
