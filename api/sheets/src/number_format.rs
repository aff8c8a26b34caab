//! What a spreadsheet shows for a number: `E00417` for 417, under the format `"E"00000`.

use ssfmt::{FormatOptions, NumberFormat};

use crate::cell::Shown;

/// One of a workbook's styles.
pub enum Format {
    General,
    Known(Box<NumberFormat>, String),
    NotUnderstood(String),
}

impl Format {
    pub fn of(style: &calamine::Style) -> Self {
        let code = style
            .number_format
            .as_ref()
            .map_or("", |format| &format.format_code);
        if code.is_empty() || code == "@" || code.eq_ignore_ascii_case("general") {
            return Self::General;
        }
        match NumberFormat::parse(code) {
            Ok(format) => Self::Known(Box::new(format), code.to_owned()),
            Err(_) => Self::NotUnderstood(code.to_owned()),
        }
    }

    pub fn show(&self, number: f64) -> Shown {
        let (format, code) = match self {
            Self::General => return Shown::Plain,
            Self::NotUnderstood(code) => return Shown::NotUnderstood(code.clone()),
            Self::Known(format, code) => (format, code),
        };
        match format.try_format(number, &FormatOptions::default()) {
            Ok(text) if keeps_the_digits(number, &text) => Shown::As(text.trim().to_owned()),
            _ => Shown::NotUnderstood(code.clone()),
        }
    }
}

/// A format may add to a number. One that hides or rounds some of it could make two IDs one.
fn keeps_the_digits(number: f64, shown: &str) -> bool {
    let digits = |text: &str| {
        text.matches(|c: char| c.is_ascii_digit())
            .collect::<String>()
    };
    !shown.trim().is_empty()
        && digits(shown).contains(digits(&number.to_string()).trim_start_matches('0'))
}
