//! The columns that only their values can tell, once all are read.

use rules::{
    Notice,
    files::{Column, Table, status},
};

use crate::header::normalise;

/// A `Name` that was taken for one part is the whole name if half of the rows have the other part
/// in it.
pub fn find_whole_names(table: &mut Table) {
    let is_plain_name = |column: &&mut Column| normalise(&column.header) == "name";
    let Some(column) = table.columns.iter_mut().find(is_plain_name) else {
        return;
    };
    let (own, other) = match column.field {
        Some("last_name") => ("last_name", "first_name"),
        Some("first_name") => ("first_name", "last_name"),
        _ => return,
    };
    let both = table
        .rows
        .iter()
        .filter_map(|row| row.get(own).zip(row.get(other)));
    let has_other = |(name, part): (&str, &str)| {
        name != part
            && name
                .split([' ', ','])
                .any(|word| part.split(' ').next() == Some(word))
    };
    let (with, without): (Vec<bool>, Vec<bool>) = both.map(has_other).partition(|has| *has);
    if with.is_empty() || with.len() < without.len() {
        return;
    }

    column.field = Some("name");
    for (field, _) in table.rows.iter_mut().flat_map(|row| &mut row.cells) {
        if *field == own {
            *field = "name";
        }
    }
}

/// A status says who is active only if all of its values are known ones, and not "Married" or "On
/// leave". In a directory's export it can only be the account's, so the known ones still count.
pub fn drop_unknown_status(table: &mut Table) {
    if table
        .layout
        .fields
        .iter()
        .any(|field| field.name == "blocked")
    {
        return;
    }
    let is_unknown = |text: &&str| status(text).is_none();
    let unknown = table
        .rows
        .iter()
        .find_map(|row| Some((row.number, row.get("status").filter(is_unknown)?)));
    let Some((row, value)) = unknown else { return };
    let value: String = value.chars().take(60).collect();

    for column in &mut table.columns {
        if column.field.take_if(|field| *field == "status").is_some() {
            let message = format!(
                "The column {} is not read, since “{value}” in row {row} is neither active nor \
                 inactive. Anyone in the file who has left counts as active.",
                column.header
            );
            table.warnings.push(Notice::new("STATUS_NOT_READ", message));
        }
    }
    for row in &mut table.rows {
        let others = std::mem::take(&mut row.cells).into_iter();
        row.cells = others.filter(|(field, _)| *field != "status").collect();
    }
}
