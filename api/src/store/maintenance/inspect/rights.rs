//! What LaborLink's role needs, and what it lacks.

use rules::{Database, LaborField, list};

use super::super::{
    engine::{Column, Layout, Outcome, RECEIPTS, Reads, Table, TableName},
    resolve::Misfit,
    work::Sources,
};

const RUN_THE_SCRIPT: &str = "Have the database's owner run the script.";

fn missing(what: String) -> Misfit {
    Misfit::new(
        "MISSING_RIGHT",
        "input.rights",
        format!("LaborLink's role lacks {what}. {RUN_THE_SCRIPT}"),
    )
}

fn copies(layout: &Layout) -> impl Iterator<Item = &Column> {
    layout
        .lookups()
        .flat_map(|(_, lookup)| &lookup.copies)
        .map(|(column, _)| column)
}

/// The columns of the labor table that these rights write in an existing row.
pub fn updated<'a>(layout: &'a Layout, database: &Database) -> Vec<&'a Column> {
    let is_written =
        |field| database.may_edit() || LaborField::MARKS.contains(&field) && database.marks(field);
    let fields = layout
        .fields
        .iter()
        .filter(|mapped| is_written(mapped.field))
        .map(|mapped| &mapped.column);
    fields
        .chain(copies(layout).filter(|_| database.may_edit()))
        .filter(|column| !column.is_computed)
        .collect()
}

/// The tables of which a column that is needed may not be read.
fn unread(layout: &Layout) -> Vec<&Table> {
    let fields = layout.fields.iter().map(|mapped| &mapped.column);
    let mut own = fields
        .chain(layout.only.iter().map(|only| &only.column))
        .chain([&layout.key]);
    let mut tables = Vec::from_iter((!own.all(|column| column.may_read)).then_some(&layout.table));
    for (_, lookup) in layout.lookups() {
        let mut columns = lookup
            .copies
            .iter()
            .map(|(_, of)| of)
            .chain([&lookup.key, &lookup.label]);
        tables.extend((!columns.all(|column| column.may_read)).then_some(&lookup.table));
    }
    tables
}

pub fn may_read(layout: &Layout) -> bool {
    unread(layout).is_empty()
}

pub async fn receipts_misfit(db: &dyn Reads, receipts: &TableName) -> Outcome<Option<Misfit>> {
    let found = db.describe(std::slice::from_ref(receipts)).await?;
    let Some(table) = receipts.find(&found) else {
        let message = format!("The receipt table {receipts} is missing. {RUN_THE_SCRIPT}");
        return Ok(Some(Misfit::new(
            "NO_RECEIPT_TABLE",
            "input.rights",
            message,
        )));
    };
    if table.hides_rows {
        let message = format!(
            "Row-level security may hide receipts. Have its owner switch it off for {receipts}."
        );
        return Ok(Some(Misfit::new("MISSING_RIGHT", "input.rights", message)));
    }
    let is_usable = |name| {
        table
            .column(name)
            .is_some_and(|own| own.may_read && own.may_insert && own.may_update)
    };
    let is_usable = ["id", "outcome"].into_iter().all(is_usable);
    Ok((!is_usable).then(|| {
        missing(format!(
            "the right to SELECT, INSERT and UPDATE in {receipts}"
        ))
    }))
}

/// What the role must have before the database can be used with these rights.
pub async fn lacking(db: &dyn Reads, layout: &Layout, database: &Database) -> Outcome<Vec<Misfit>> {
    let table = &layout.table.name;
    let mut rights: Vec<String> = unread(layout)
        .iter()
        .map(|table| format!("SELECT on {}", table.name))
        .collect();
    let updated = updated(layout, database);
    let fixed: Vec<&str> = updated
        .iter()
        .filter(|column| !column.may_update)
        .map(|column| &*column.name)
        .collect();
    match fixed.len() {
        0 => {}
        1..=2 => rights.push(format!("UPDATE on {} in {table}", list(fixed))),
        _ => rights.push(format!("UPDATE on {table}")),
    }
    if database.may_edit() {
        if updated
            .iter()
            .copied()
            .chain(&layout.inherited)
            .any(|column| !column.may_insert)
        {
            rights.push(format!("INSERT on {table}"));
        }
        let sequences = layout
            .table
            .columns
            .iter()
            .filter_map(|column| column.sequence.as_ref());
        rights.extend(
            sequences
                .filter(|(_, may_draw)| !may_draw)
                .map(|(name, _)| format!("USAGE on {name}")),
        );
    }
    let mut misfits = Vec::new();
    if !rights.is_empty() {
        misfits.push(missing(format!(
            "the right{} to {}",
            if rights.len() > 1 { "s" } else { "" },
            list(rights)
        )));
    }
    if !updated.is_empty() {
        misfits.extend(receipts_misfit(db, &table.beside(RECEIPTS)).await?);
    }
    Ok(misfits)
}

pub fn barred_work(sources: &Sources, database: &Database) -> Vec<Misfit> {
    let barred = sources.barred();
    let named = |may_read: bool| {
        let columns = barred.iter().filter(|barred| barred.may_read == may_read);
        Some(list(columns.map(|barred| barred.column.name()))).filter(|names| !names.is_empty())
    };
    let unread = named(false)
        .map(|names| format!("read {names}, so that work is not counted, and no merge is made"));
    let unmoved = named(true).filter(|_| database.may_edit());
    let unmoved = unmoved
        .map(|names| format!("update {names}, so a Labor with work there cannot be merged away"));
    let misfit = |what| {
        Misfit::new(
            "WORK_BARRED",
            "input.rights",
            format!("LaborLink's role may not {what}."),
        )
    };
    unread.into_iter().chain(unmoved).map(misfit).collect()
}
