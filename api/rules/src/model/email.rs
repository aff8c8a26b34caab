//! When two email addresses are the same.

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

/// An address in the form in which it is compared. A blank address has none, so it equals nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EmailKey(String);

/// Starts the key of an address with any character beyond ASCII. Without it, an address with the
/// Kelvin sign would fold into a colleague's address with a `k`.
const BEYOND_ASCII: char = '§';

impl EmailKey {
    /// Trims the address and folds its case. None if it is blank.
    pub fn new(address: &str) -> Option<Self> {
        let address = trim(address);
        if address.is_empty() {
            None
        } else if address.is_ascii() {
            Some(Self(address.to_ascii_lowercase()))
        } else {
            let folded = address.nfc().flat_map(char::to_lowercase);
            Some(Self(std::iter::once(BEYOND_ASCII).chain(folded).collect()))
        }
    }

    /// The same, for a record's email, which may be missing.
    pub fn of(address: &Option<String>) -> Option<Self> {
        address.as_deref().and_then(Self::new)
    }

    /// For storing and comparing. It is not an address to show or to write to.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Takes white space and invisible characters off both ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

pub(crate) fn is_invisible(c: char) -> bool {
    let is_formatting = matches!(
        c,
        '\u{ad}'
            | '\u{34f}'
            | '\u{61c}'
            | '\u{180e}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
    );
    c.is_control() || is_formatting
}

#[cfg(test)]
mod tests {
    use super::EmailKey;

    fn same(a: &str, b: &str) -> bool {
        EmailKey::new(a).is_some_and(|a| Some(a) == EmailKey::new(b))
    }

    #[test]
    fn case_and_padding_do_not_count() {
        assert!(same(
            "Ada@Example.com",
            "\u{feff} ada@example.COM\u{200b}\u{a0}\r\n"
        ));
        assert!(same("JOSÉ@example.com", "jose\u{301}@example.com"));
        assert!(same("ΟΔΟΣ@example.com", "οδοσ@example.com"));
    }

    #[test]
    fn accents_dots_and_tags_count() {
        assert!(!same("jose@example.com", "josé@example.com"));
        assert!(!same("a.da@example.com", "ada@example.com"));
        assert!(!same("ada+x@example.com", "ada@example.com"));
    }

    #[test]
    fn a_look_alike_never_equals_an_ascii_address() {
        assert!(!same("\u{212a}im@example.com", "kim@example.com"));
    }

    #[test]
    fn a_blank_equals_nothing() {
        assert!(!same(" \u{200b}", ""));
    }
}
