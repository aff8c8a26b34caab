//! A provider's export of its users, as all that its directory says.

use std::collections::HashMap;

use uuid::Uuid;

use super::{Report, Row, RowNote, Table, cells::must_have_its_letters, directory};
use crate::{
    LoginKey, Notice, Problem, Provider,
    directory::{Entry, Listing},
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

    let mut warnings = table.warnings.clone();
    if provider.needs_groups() && provider.following.follow_groups && !table.has("groups") {
        let message = "No column has their groups, so no one is suspended or given a database.";
        warnings.push(Notice::new("GROUPS_UNKNOWN", message));
    }
    report.tally.problems.sort_by_key(|problem| problem.row);
    Listing {
        unknown_groups: of_another_form(provider, &entries),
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

/// A rule that names a group by its object ID says nothing of a file that lists names, nor the
/// other way round.
fn of_another_form(provider: &Provider, entries: &[(Option<usize>, Entry)]) -> Vec<String> {
    let is_id = |group: &str| Uuid::try_parse(group).is_ok();
    let listed = || {
        entries
            .iter()
            .flat_map(|(_, entry)| entry.identity.groups.iter().flatten())
    };
    let is_unlike_all =
        |group: &&str| listed().next().is_some() && listed().all(|own| is_id(own) != is_id(group));
    provider
        .groups()
        .filter(is_unlike_all)
        .map(str::to_owned)
        .collect()
}
