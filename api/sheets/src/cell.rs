//! One cell's value, or what a spreadsheet has done to it.

use std::borrow::Cow;

use rules::files::layouts::Content;

use crate::{encoding::is_garbled, write::unguarded};

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number(f64, Shown),
    Date,
}

/// What a number's format makes of it.
#[derive(Clone)]
pub enum Shown {
    /// Just the number.
    Plain,
    As(String),
    /// This kind of file does not give its formats away.
    Unknown,
    /// With the format's code.
    NotUnderstood(String),
}

const ERRORS: [&str; 9] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#DATA!",
];
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];
const AS_TEXT: &str = "Format the column as text, and enter it again.";

impl Cell {
    /// As it would be shown, without what is around it.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => rules::input::trim(text).into(),
            Self::Number(_, Shown::As(text)) => text.into(),
            Self::Number(number, _) => number.to_string().into(),
            Self::Date => "(a date)".into(),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Text(_)) && self.text().is_empty()
    }

    /// The value, none for a blank, or why it cannot be trusted.
    pub fn value(&self, content: Content) -> Result<Option<String>, String> {
        let exact = matches!(content, Content::Identifier | Content::Value);
        let text = self.text();
        match self {
            Self::Date => Err(format!(
                "The spreadsheet has made a date of this value. {AS_TEXT}"
            )),
            Self::Number(number, _) if number.abs() >= 1e15 => {
                let shown = shortened(&text);
                Err(format!(
                    "The spreadsheet has rounded this number to {shown}. {AS_TEXT}"
                ))
            }
            Self::Number(number, _) if content == Content::Value => Ok(Some(number.to_string())),
            Self::Number(number, Shown::NotUnderstood(code)) => Err(format!(
                "The number {number} has the format “{}”, and what that shows is not known. \
                 {AS_TEXT}",
                shortened(code)
            )),
            Self::Number(..) => {
                must_be_undamaged(&text, exact)?;
                Ok(Some(text.into_owned()))
            }
            // SQL Server's tools write a missing value so.
            Self::Text(_) if text.is_empty() || text == "NULL" => Ok(None),
            Self::Text(_) => {
                must_be_undamaged(&text, exact)?;
                Ok(Some(on_one_line(unguarded(&text))))
            }
        }
    }
}

fn must_be_undamaged(text: &str, exact: bool) -> Result<(), String> {
    let shown = shortened(text);
    if is_spreadsheet_error(text) {
        return Err(format!(
            "This cell holds the spreadsheet's error {shown}, not a value."
        ));
    }
    if text.contains('\u{fffd}') || is_garbled(text) {
        return Err(format!(
            "A character in “{shown}” was damaged by a wrong encoding. \
             Mend it, and save the file as “CSV UTF-8”."
        ));
    }
    if exact && is_scientific(text) {
        return Err(format!(
            "The spreadsheet has rounded this value to {shown}. {AS_TEXT}"
        ));
    }
    if exact && is_date(text) {
        return Err(format!(
            "The spreadsheet has made the date {shown} of this value. {AS_TEXT}"
        ));
    }
    Ok(())
}

/// As much as a message quotes.
fn shortened(text: &str) -> String {
    text.chars().take(60).collect()
}

fn on_one_line(text: &str) -> String {
    let parts = text
        .split(['\r', '\n', '\t'])
        .map(str::trim)
        .filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join(" ")
}

/// `#N/A`, or the `####` of a column that is too narrow.
fn is_spreadsheet_error(text: &str) -> bool {
    let only_hashes = text.len() > 2 && text.bytes().all(|byte| byte == b'#');
    only_hashes || ERRORS.contains(&text)
}

/// `4.17E+11`, or `4,17E+11`.
fn is_scientific(text: &str) -> bool {
    text.to_ascii_uppercase().contains("E+") && text.replace(',', ".").parse::<f64>().is_ok()
}

/// `1-Mar`, `Mar-01` or `3/1/2026`: what becomes of `3-1`.
fn is_date(text: &str) -> bool {
    if let Some((first, second)) = text.split_once('-') {
        let day_first = is_number(first, 2) && is_month(second);
        let month_first = is_month(first) && is_number(second, 2);
        return day_first || month_first;
    }
    let parts: Vec<&str> = text.split('/').collect();
    let [first, second, year] = parts[..] else {
        return false;
    };
    let is_year = year.len() == 4 && is_number(year, 4);
    is_number(first, 2) && is_number(second, 2) && is_year
}

fn is_number(text: &str, max_digits: usize) -> bool {
    (1..=max_digits).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_month(text: &str) -> bool {
    MONTHS.contains(&text.to_ascii_lowercase().as_str()) && text != text.to_ascii_uppercase()
}
