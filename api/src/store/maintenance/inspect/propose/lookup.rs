//! A first guess at the table that holds a column's labels.

use rules::model::table_map::{Lookup, LookupCopy};

use crate::store::maintenance::{
    engine::{Column, ListedTable, Table},
    identifiers::{plain, stem, without_ending},
};

/// By the column's foreign key, or by a table that is called after it.
pub fn guess(tables: &[ListedTable], labor: &Table, column: &Column) -> Option<Lookup> {
    let name = plain(&column.name);
    let subject = without_ending(&name, &["pk", "key", "id", "code"]);
    let mut beside = tables
        .iter()
        .filter(|table| table.name.schema == labor.name.schema);
    let table = match &column.refers_to {
        Some(target) => {
            beside.find(|table| table.name.name.eq_ignore_ascii_case(&target.table.name))?
        }
        None => beside.find(|table| subject != name && stem(&table.name.name) == subject)?,
    };

    let key = match &column.refers_to {
        Some(target) => &target.column,
        None => first_column(table, &[&name, "id", "pk"])?,
    };
    let copies = labor
        .columns
        .iter()
        .filter(|other| *other != column)
        .filter_map(|other| copy(table, subject, key, other))
        .collect();
    Some(Lookup {
        table: table.name.name.clone(),
        key: key.clone(),
        label: label(table, subject, key).to_owned(),
        copies,
    })
}

/// The column with the first of these plain names that the table has.
fn first_column<'a>(table: &'a ListedTable, names: &[&str]) -> Option<&'a String> {
    names
        .iter()
        .find_map(|name| table.columns.iter().find(|column| plain(column) == *name))
}

fn label<'a>(table: &'a ListedTable, subject: &str, key: &'a str) -> &'a str {
    let after_subject = format!("{subject}name");
    let after_table = format!("{}name", stem(&table.name.name));
    let names = [
        after_subject.as_str(),
        after_table.as_str(),
        "name",
        "label",
        "title",
        "description",
        "descr",
        subject,
        "code",
    ];
    first_column(table, &names)
        .or_else(|| table.columns.iter().find(|column| *column != key))
        .map_or(key, String::as_str)
}

/// Beside `CraftPK`, `CraftName` is a copy of the lookup table's `CraftName` or `Name`.
fn copy(table: &ListedTable, subject: &str, key: &str, column: &Column) -> Option<LookupCopy> {
    let name = plain(&column.name);
    let original = first_column(table, &[&name, name.strip_prefix(subject)?])?;
    (original != key).then(|| LookupCopy {
        column: column.name.clone(),
        of: original.clone(),
    })
}
