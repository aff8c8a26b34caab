//! A provider's export of its users, as all that its directory says.

use std::collections::{BTreeSet, HashMap};

use super::{Report, Row, RowNote, Table, cells::must_have_its_letters, directory};
use crate::{
    LoginKey, Notice, Problem, Provider,
    directory::{Entry, Listing},
    list,
};

/// A row that cannot be read is a problem of the whole file, since its person would count as gone.
pub fn listing(table: &Table, provider: &Provider) -> Listing {
    let mut report = Report::new(table);
    if !table.columns.is_empty() && !table.has("subject") {
        let message = format!(
            "No column has the subjects that {} sends, so no one can be told from a leaver.",
            provider.name
        );
        report.tally.problems.push(RowNote::general(message));
    }

    let mut entries: Vec<(Option<usize>, Entry)> = Vec::with_capacity(table.rows.len());
    let mut positions = HashMap::<LoginKey, usize>::new();
    for row in table.rows.iter().filter(|_| table.has("subject")) {
        let Some(entry) = entry(&mut report, provider, row) else {
            continue;
        };
        let key = provider.login_key(&entry.identity.subject);
        let position = *positions.entry(key).or_insert(entries.len());
        match entries.get(position) {
            None => entries.push((Some(row.number), entry)),
            Some((_, first)) if *first == entry => {}
            Some((first, _)) => {
                let first = first.unwrap_or_default();
                let message = format!("Row {first} has the same subject, and says something else.");
                report.problem(row, "subject", message);
            }
        }
    }

    // The reader takes a last line of one cell for a footer, or for a row with blanks.
    let used = table.columns.iter().filter(|column| column.field.is_some());
    if let Some(last) = table
        .rows
        .last()
        .filter(|last| last.cells.len() == 1 && used.count() > 2)
    {
        let message = "The last row has only one value. The file seems to be cut short.";
        report.problem(last, "subject", message);
    }

    let mut warnings = table.warnings.clone();

    if provider.following.follow_groups {
        warnings.extend(about_groups(table, provider, &entries));
    }
    report.tally.problems.sort_by_key(|problem| problem.row);
    Listing {
        unknown_groups: Vec::new(),
        entries,
        problems: report.tally.problems,
        warnings,
    }
}

fn entry(report: &mut Report, provider: &Provider, row: &Row) -> Option<Entry> {
    let table = report.table;
    let mut identity = directory::identity(provider, table, row);
    identity.groups = identity.groups.filter(|_| table.has("groups"));
    // Half a name, or one that a save has damaged, must not replace a whole one.
    let is_whole =
        row.get("name").is_some() || row.get("first_name").and(row.get("last_name")).is_some();
    identity.name = identity
        .name
        .filter(|name| is_whole && must_have_its_letters(name, None, true).is_ok());

    let identity = identity.checked();
    let field = identity.as_ref().err().map_or("subject", field_of);
    let identity = report.checked(row, field, identity)?;
    let active = report.checked(row, "active", row.is_active())?;
    let has_status = table.has("active") || table.has("status");
    Some(Entry {
        identity,
        active: active.or((!has_status).then_some(true)),
        has_new_details: true,
    })
}

fn field_of(problem: &Problem) -> &'static str {
    match problem.field.as_deref() {
        Some("identity.email") => "email",
        Some("identity.name") => "name",
        Some("identity.laborId") => "labor_id",
        _ => "subject",
    }
}

/// A group that was renamed, or that the export spells otherwise, looks as if everyone had left it.
fn about_groups(
    table: &Table,
    provider: &Provider,
    entries: &[(Option<usize>, Entry)],
) -> Option<Notice> {
    let is_listed = |group: &&str| entries.iter().any(|(_, entry)| entry.identity.lists(group));
    let unlisted: BTreeSet<&str> = provider
        .groups()
        .filter(|group| !is_listed(group))
        .collect();
    if unlisted.is_empty() {
        return None;
    }
    Some(if table.has("groups") {
        let message = format!(
            "No one in the file is in {}, which the access rules name.",
            list(unlisted)
        );
        Notice::new("GROUPS_NOT_LISTED", message)
    } else {
        let message = "No column has their groups, so no one gains or loses a database by one.";
        Notice::new("GROUPS_UNKNOWN", message)
    })
}
