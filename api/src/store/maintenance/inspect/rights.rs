//! What LaborLink's role needs, and what it lacks.

use rules::{Database, LaborField, list};

use super::super::{
    engine::{Column, EngineResult, Layout, RECEIPTS, Reads, Table, TableName},
    mismatch::Mismatch,
    work::Sources,
};

const FIELD: &str = "input.rights";
const RUN_THE_SCRIPT: &str = "Have the database's owner run the script.";

fn missing(what: String) -> Mismatch {
    let message = format!("LaborLink's role lacks {what}. {RUN_THE_SCRIPT}");
    Mismatch::new("MISSING_RIGHT", FIELD, message)
}

fn copies(layout: &Layout) -> impl Iterator<Item = &Column> {
    layout
        .lookups()
        .flat_map(|(_, lookup)| &lookup.copies)
        .map(|(column, _)| column)
}

/// The columns of the labor table that these rights write in an existing row.
pub fn updated<'a>(layout: &'a Layout, database: &Database) -> Vec<&'a Column> {
    let is_written_mark = |field| LaborField::MARKS.contains(&field) && database.marks(field);
    let mut columns: Vec<&Column> = layout
        .fields
        .iter()
        .filter(|mapped| database.may_edit() || is_written_mark(mapped.field))
        .map(|mapped| &mapped.column)
        .collect();
    if database.may_edit() {
        columns.extend(copies(layout));
    }
    columns.retain(|column| !column.is_computed);
    columns
}

/// The tables of which a column that is needed may not be read.
fn unreadable(layout: &Layout) -> Vec<&Table> {
    let mut tables = Vec::new();
    let may_read_labors = layout.key.may_read
        && layout.fields.iter().all(|mapped| mapped.column.may_read)
        && layout.only.iter().all(|only| only.column.may_read);
    if !may_read_labors {
        tables.push(&layout.table);
    }
    for (_, lookup) in layout.lookups() {
        let may_read_lookup = lookup.key.may_read
            && lookup.label.may_read
            && lookup.copies.iter().all(|(_, original)| original.may_read);
        if !may_read_lookup && !tables.contains(&&lookup.table) {
            tables.push(&lookup.table);
        }
    }
    tables
}

pub fn may_read(layout: &Layout) -> bool {
    unreadable(layout).is_empty()
}

/// What keeps the receipt table from being used, if anything.
pub async fn check_receipts(
    db: &dyn Reads,
    receipts: &TableName,
) -> EngineResult<Option<Mismatch>> {
    let Some(table) = db.find_table(receipts).await? else {
        let message = format!("The receipt table {receipts} is missing. {RUN_THE_SCRIPT}");
        return Ok(Some(Mismatch::new("NO_RECEIPT_TABLE", FIELD, message)));
    };
    if table.hides_rows {
        let message = format!(
            "Row-level security may hide receipts. Have its owner switch it off for {receipts}."
        );
        return Ok(Some(Mismatch::new("MISSING_RIGHT", FIELD, message)));
    }

    let is_usable = |name: &str| {
        table
            .column(name)
            .is_some_and(|column| column.may_read && column.may_insert && column.may_update)
    };
    if is_usable("id") && is_usable("outcome") {
        return Ok(None);
    }
    let what = format!("the right to SELECT, INSERT and UPDATE in {receipts}");
    Ok(Some(missing(what)))
}

/// What the role must have before the database can be used with these rights.
pub async fn lacking(
    db: &dyn Reads,
    layout: &Layout,
    database: &Database,
) -> EngineResult<Vec<Mismatch>> {
    let updated = updated(layout, database);
    let rights = lacking_for_labors(layout, database, &updated);

    let mut mismatches = Vec::new();
    if !rights.is_empty() {
        let plural = if rights.len() > 1 { "s" } else { "" };
        mismatches.push(missing(format!("the right{plural} to {}", list(rights))));
    }
    if !updated.is_empty() {
        let receipts = layout.table.name.beside(RECEIPTS);
        mismatches.extend(check_receipts(db, &receipts).await?);
    }
    Ok(mismatches)
}

/// The rights to the labor table and its lookups that the role lacks, in words.
fn lacking_for_labors(layout: &Layout, database: &Database, updated: &[&Column]) -> Vec<String> {
    let table = &layout.table.name;
    let mut rights: Vec<String> = unreadable(layout)
        .iter()
        .map(|table| format!("SELECT on {}", table.name))
        .collect();

    let read_only: Vec<&str> = updated
        .iter()
        .filter(|column| !column.may_update)
        .map(|column| &*column.name)
        .collect();
    match read_only.len() {
        0 => {}
        1..=2 => rights.push(format!("UPDATE on {} in {table}", list(read_only))),
        _ => rights.push(format!("UPDATE on {table}")),
    }

    if database.may_edit() {
        let mut inserted = updated.iter().copied().chain(&layout.inherited);
        if inserted.any(|column| !column.may_insert) {
            rights.push(format!("INSERT on {table}"));
        }
        for column in &layout.table.columns {
            if let Some(sequence) = &column.sequence
                && !sequence.may_draw
            {
                rights.push(format!("USAGE on {}", sequence.name));
            }
        }
    }
    rights
}

pub fn barred_work(sources: &Sources, database: &Database) -> Vec<Mismatch> {
    let barred = sources.barred();
    let named = |may_read: bool| {
        let columns = barred.iter().filter(|barred| barred.may_read == may_read);
        list(columns.map(|barred| barred.column.name()))
    };
    let may_not = |what: String| {
        let message = format!("LaborLink's role may not {what}.");
        Mismatch::new("WORK_BARRED", FIELD, message)
    };

    let mut mismatches = Vec::new();
    let unreadable = named(false);
    if !unreadable.is_empty() {
        mismatches.push(may_not(format!(
            "read {unreadable}, so that work is not counted, and no merge is made"
        )));
    }
    let read_only = named(true);
    if !read_only.is_empty() && database.may_edit() {
        mismatches.push(may_not(format!(
            "update {read_only}, so a Labor with work there cannot be merged away"
        )));
    }
    mismatches
}
