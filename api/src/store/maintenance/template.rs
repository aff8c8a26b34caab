//! What a new row gets besides a Labor's fields: the template's columns, and constants.

use rules::{LaborField, LaborTable};

use super::{
    engine::{Column, Kind, Layout},
    resolve::Misfit,
};

/// Parts of the names of columns that say who someone is, mapped or not.
const PERSONAL: [&str; 5] = ["guid", "memberid", "email", "username", "loginname"];
/// Parts of the names of columns that may let someone in. They are copied only if they are ticked.
const SENSITIVE: &str = "password passwd passcode passphrase pwd hash secret token login logon signin userid accountid badge";
/// The same, as whole names.
const SENSITIVE_WORDS: &str = "pass pw pin pincode ssn user usr";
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

/// Whether its name says that it only tells who made or edited a row.
pub fn is_audit(column: &Column) -> bool {
    AUDIT
        .split(' ')
        .any(|part| plain(&column.name).contains(part))
}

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
    let binds = |index: Vec<&Column>| index.len() == 1 || !is_shared && !index.iter().any(is_new);
    if layout.table.unique_with(column).any(binds) {
        return Some("it is unique".to_owned());
    }
    column
        .is_computed
        .then(|| "the database computes it".to_owned())
}

pub fn against_copying(layout: &Layout, column: &Column) -> Option<String> {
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
    let says_so = SENSITIVE.split(' ').any(|part| name.contains(part))
        || SENSITIVE_WORDS.split(' ').any(|word| name == word);
    let is_an_account = column.refers_to.as_ref().is_some_and(|(table, _)| {
        ["user", "login"]
            .iter()
            .any(|ending| stem(&table.name).ends_with(ending))
    });
    let is_sensitive =
        column.kind != Kind::Boolean && (says_so || is_an_account) && !is_audit(column);
    // A row's own date of creation, or its own random ID.
    let fills_itself = column.has_default
        && (matches!(column.kind, Kind::Time | Kind::Uuid) || column.sequence.is_some());
    (column.not_null || column.refers_to.is_some())
        && !is_sensitive
        && !fills_itself
        && against_copying(layout, column).is_none()
}

/// Fills in what the layout's new rows get. What may not be is left out, and returned.
pub fn resolve(map: &LaborTable, layout: &mut Layout) -> Vec<Misfit> {
    let mut misfits = Vec::new();
    let mut find = |field, name: &str, verb, against: fn(&Layout, &Column) -> Option<String>| {
        let Some(column) = layout.table.column(name) else {
            misfits.push(Misfit::no_column(field, &layout.table, name));
            return None;
        };
        let Some(why) = against(layout, column) else {
            return Some(column.clone());
        };
        misfits.push(Misfit::new(
            "NOT_COPYABLE",
            field,
            format!("“{}” cannot be {verb}: {why}.", column.name),
        ));
        None
    };
    let inherited = match &map.template_columns {
        _ if map.template_key.is_none() => Vec::new(),
        Some(ticked) => (ticked.iter())
            .filter_map(|name| {
                find(
                    "input.table.templateColumns",
                    name,
                    "copied from the template",
                    against_copying,
                )
            })
            .collect(),
        None => layout
            .table
            .columns
            .iter()
            .filter(|column| is_copied_by_default(layout, column))
            .cloned()
            .collect(),
    };
    let constants = map.constants.iter().filter_map(|constant| {
        let column = find(
            "input.table.constants",
            &constant.column,
            "a constant",
            against_sharing,
        )?;
        Some((column, constant.value.clone()))
    });
    (layout.inherited, layout.constants) = (inherited, constants.collect());
    misfits
}
