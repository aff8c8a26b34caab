//! One cell's value, or what a spreadsheet has done to it.

use std::borrow::Cow;

use crate::{encoding::is_garbled, write::unguarded};

#[derive(Clone)]
pub enum Cell {
    Text(String),
    /// With the number of digits that its format pads it to, if that is known.
    Number(f64, Option<usize>),
    Date,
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
            Self::Number(number, digits) => {
                format!("{number:0width$}", width = digits.unwrap_or_default()).into()
            }
            Self::Date => "(a date)".into(),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Text(_)) && self.text().is_empty()
    }

    /// The value, none for a blank, or why it cannot be trusted. `exact` is for identifiers.
    pub fn value(&self, exact: bool) -> Result<Option<String>, String> {
        let text = self.text();
        let shown: String = text.chars().take(60).collect();
        Err(match self {
            Self::Date => format!("The spreadsheet has made a date of this value. {AS_TEXT}"),
            Self::Number(number, _) if number.abs() >= 1e15 => {
                format!("The spreadsheet has rounded this number to {shown}. {AS_TEXT}")
            }
            Self::Number(..) => return Ok(Some(text.into_owned())),
            // SQL Server's tools write a missing value so.
            _ if text.is_empty() || text == "NULL" => return Ok(None),
            _ if ERRORS.contains(&&*text)
                || text.len() > 2 && text.bytes().all(|byte| byte == b'#') =>
            {
                format!("This cell holds the spreadsheet's error {shown}, not a value.")
            }
            _ if text.contains('\u{fffd}') || is_garbled(&text) => {
                format!(
                    "A character in “{shown}” was damaged by a wrong encoding. Mend it, and save the file as “CSV UTF-8”."
                )
            }
            _ if exact && is_scientific(&text) => {
                format!("The spreadsheet has rounded this value to {shown}. {AS_TEXT}")
            }
            _ if exact && is_date(&text) => {
                format!("The spreadsheet has made the date {shown} of this value. {AS_TEXT}")
            }
            _ => return Ok(Some(on_one_line(unguarded(&text)))),
        })
    }
}

fn on_one_line(text: &str) -> String {
    let parts = text
        .split(['\r', '\n', '\t'])
        .map(str::trim)
        .filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join(" ")
}

/// `4.17E+11`, or `4,17E+11`.
fn is_scientific(text: &str) -> bool {
    text.to_ascii_uppercase().contains("E+") && text.replace(',', ".").parse::<f64>().is_ok()
}

/// `1-Mar`, `Mar-01` or `3/1/2026`: what becomes of `3-1`.
fn is_date(text: &str) -> bool {
    let number = |part: &str, most: usize| {
        (1..=most).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let month = |part: &str| {
        MONTHS.contains(&part.to_ascii_lowercase().as_str()) && part != part.to_ascii_uppercase()
    };
    match (
        text.split_once('-'),
        &text.split('/').collect::<Vec<_>>()[..],
    ) {
        (Some((a, b)), _) => number(a, 2) && month(b) || month(a) && number(b, 2),
        (None, [a, b, year]) => number(a, 2) && number(b, 2) && year.len() == 4 && number(year, 4),
        _ => false,
    }
}
