//! What is wrong with a database's settings, for whoever is setting it up.

use rules::Notice;

use super::engine::Table;

/// Something in a database's settings that its catalog does not bear out.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub code: &'static str,
    /// The input at fault.
    pub field: &'static str,
    pub message: String,
}

impl Mismatch {
    pub fn new(code: &'static str, field: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            field,
            message: message.into(),
        }
    }

    pub fn no_column(field: &'static str, table: &Table, name: &str) -> Self {
        let message = format!("The table {} has no column “{name}”.", table.name);
        Self::new("MISSING_COLUMN", field, message)
    }
}

pub fn notices(mismatches: &[Mismatch]) -> Vec<Notice> {
    mismatches
        .iter()
        .map(|mismatch| Notice::new(mismatch.code, &mismatch.message))
        .collect()
}
