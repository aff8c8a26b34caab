//! What the names of tables and columns suggest.

use super::engine::Column;

const AUDIT: &str = "rowversion createdby updatedby modifiedby changedby editedby deletedby";

/// In lower case, with letters and digits only.
pub fn plain(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// `Labors` and `tbl_labor` become `labor`.
pub fn stem(table: &str) -> String {
    let name = plain(table);
    name.strip_prefix("tbl")
        .unwrap_or(&name)
        .trim_end_matches('s')
        .to_owned()
}

/// A plain name without the first of these endings that it has.
pub fn without_ending<'a>(name: &'a str, endings: &[&str]) -> &'a str {
    endings
        .iter()
        .find_map(|ending| name.strip_suffix(*ending))
        .unwrap_or(name)
}

/// Whether its name says that it only tells who made or edited a row.
pub fn is_audit(column: &Column) -> bool {
    AUDIT
        .split(' ')
        .any(|part| plain(&column.name).contains(part))
}
