//! What a new row gets besides a Labor's fields: the template's columns, and constants.

use rules::{LaborField, LaborTable};

use super::{
    engine::{Column, Kind, Layout},
    identifiers::{is_audit, plain, stem},
    maintenance_connection,
    mismatch::Mismatch,
};

/// Parts of the names of columns that say who someone is, mapped or not.
const PERSONAL: [&str; 5] = ["guid", "memberid", "email", "username", "loginname"];
/// Parts of the names of columns that may let someone in. They are copied only if they are ticked.
const SENSITIVE: &str = "password passwd passcode passphrase pwd hash secret token \
                         login logon signin userid accountid badge";
/// The same, as whole names.
const SENSITIVE_WORDS: &str = "pass pw pin pincode ssn user usr";

/// Why no two rows may share this column's value, if they may not.
pub fn against_sharing(layout: &Layout, column: &Column) -> Option<String> {
    if *column == layout.key {
        return Some("it is the key".to_owned());
    }
    if let Some(mapped) = layout.fields.iter().find(|mapped| mapped.column == *column) {
        return (!mapped.field.may_be_inherited())
            .then(|| format!("it is the {}", mapped.field.noun()));
    }
    // With a new key or ID in it, or as the tenant in it, an index is satisfied whatever is copied.
    let is_new = |other: &&Column| {
        **other == layout.key || layout.column(LaborField::LaborId) == Some(other)
    };
    let is_shared = column.refers_to.is_some() || layout.is_filtered_by(column);
    let forbids_sharing = |index: Vec<&Column>| {
        let is_satisfied = is_shared || index.iter().any(is_new);
        index.len() == 1 || !is_satisfied
    };
    if layout.table.unique_with(column).any(forbids_sharing) {
        return Some("it is unique".to_owned());
    }
    column
        .is_computed
        .then(|| "the database computes it".to_owned())
}

pub fn why_not_copied(layout: &Layout, column: &Column) -> Option<String> {
    let can_name_someone = [Kind::Text, Kind::Uuid, Kind::Untyped].contains(&column.kind);
    let name = plain(&column.name);
    let is_personal = PERSONAL
        .iter()
        .any(|part| name.ends_with(part) && (can_name_someone || *part == "memberid"));
    against_sharing(layout, column)
        .or_else(|| is_personal.then(|| "it says who someone is".to_owned()))
}

pub fn is_copied_by_default(layout: &Layout, column: &Column) -> bool {
    let name = plain(&column.name);
    let has_sensitive_name = SENSITIVE.split(' ').any(|part| name.contains(part))
        || SENSITIVE_WORDS.split(' ').any(|word| name == word);
    let is_an_account = column.refers_to.as_ref().is_some_and(|target| {
        let table = stem(&target.table.name);
        table.ends_with("user") || table.ends_with("login")
    });
    let is_sensitive =
        column.kind != Kind::Boolean && (has_sensitive_name || is_an_account) && !is_audit(column);
    // A row's own date of creation, or its own random ID.
    let fills_itself = column.has_default
        && (matches!(column.kind, Kind::Time | Kind::Uuid) || column.sequence.is_some());
    let is_needed = column.not_null
        || column.refers_to.is_some()
        || maintenance_connection::needs_in_a_new_row(&layout.table, column);

    is_needed && !is_sensitive && !fills_itself && why_not_copied(layout, column).is_none()
}

/// A setting that names columns for new rows to get.
struct Setting {
    input: &'static str,
    /// Completes "cannot be".
    role: &'static str,
    objection: fn(&Layout, &Column) -> Option<String>,
}

const TEMPLATE_COLUMNS: Setting = Setting {
    input: "input.table.templateColumns",
    role: "copied from the template",
    objection: why_not_copied,
};

const CONSTANTS: Setting = Setting {
    input: "input.table.constants",
    role: "a constant",
    objection: against_sharing,
};

impl Setting {
    fn column(&self, layout: &Layout, name: &str) -> Result<Column, Mismatch> {
        let Some(column) = layout.table.column(name) else {
            return Err(Mismatch::no_column(self.input, &layout.table, name));
        };
        if let Some(why) = (self.objection)(layout, column) {
            let message = format!("“{}” cannot be {}: {why}.", column.name, self.role);
            return Err(Mismatch::new("NOT_COPYABLE", self.input, message));
        }
        Ok(column.clone())
    }
}

/// Fills in what the layout's new rows get. What may not be is left out, and returned.
pub fn resolve(map: &LaborTable, layout: &mut Layout) -> Vec<Mismatch> {
    let mut mismatches = Vec::new();

    let mut inherited = Vec::new();
    match &map.template_columns {
        _ if map.template_key.is_none() => {}
        Some(ticked) => {
            for name in ticked {
                match TEMPLATE_COLUMNS.column(layout, name) {
                    Ok(column) => inherited.push(column),
                    Err(mismatch) => mismatches.push(mismatch),
                }
            }
        }
        None => {
            let columns = layout.table.columns.iter();
            let copied = columns.filter(|column| is_copied_by_default(layout, column));
            inherited.extend(copied.cloned());
        }
    }

    let mut constants = Vec::new();
    for constant in &map.constants {
        match CONSTANTS.column(layout, &constant.column) {
            Ok(column) => constants.push((column, constant.value.clone())),
            Err(mismatch) => mismatches.push(mismatch),
        }
    }

    layout.inherited = inherited;
    layout.constants = constants;
    mismatches
}
