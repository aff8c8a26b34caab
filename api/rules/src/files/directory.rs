//! A row of a provider's export of its users, as the identity that the provider would send.

use super::{Row, Table};
use crate::{
    Provider,
    sign_in::{EmailStatus, Identity, short_name},
};

/// With no subjects in the file, emails stand in.
pub(super) fn identity(provider: &Provider, table: &Table, row: &Row) -> Identity {
    let email = row
        .get("email")
        .or_else(|| primary_address(row.get("proxy_addresses")?));
    let subject = if table.has("subject") {
        row.get("subject")
    } else {
        email
    };
    Identity {
        provider: provider.key.clone(),
        subject: provider.as_sent(subject.unwrap_or_default()),
        email: email.map(str::to_owned),
        email_status: EmailStatus::Verified,
        hosted_domain: None,
        name: name(row),
        labor_id: row.get("labor_id").map(Into::into),
        groups: Some(groups(row.get("groups").unwrap_or_default())),
    }
}

/// In Active Directory, `Name` may be the account's.
fn name(row: &Row) -> Option<String> {
    match (row.get("name"), row.get("first_name"), row.get("last_name")) {
        (Some(name), Some(first), Some(last)) if !name.contains(' ') => {
            Some(format!("{first} {last}"))
        }
        _ => row.name(),
    }
}

pub(super) fn has_emails(table: &Table) -> bool {
    table.has("email") || table.has("proxy_addresses")
}

/// Of `smtp:old@a.example+SMTP:kim@a.example`, the one that is marked by capitals.
fn primary_address(addresses: &str) -> Option<&str> {
    let (_, rest) = addresses.split_once("SMTP:")?;
    let at = rest.find('@')?;
    let end = rest[at..].find(['+', ';', ',', '|', ' ', '"', '}', ']']);
    Some(end.map_or(rest, |end| &rest[..at + end]))
}

fn groups(listed: &str) -> Vec<String> {
    // A distinguished name has commas of its own.
    let commas_separate = !listed.contains('=');
    let groups = listed
        .split(|c| c == ';' || c == '|' || (c == ',' && commas_separate))
        .map(str::trim)
        .filter(|group| !group.is_empty());
    let short_names = groups.clone().filter_map(short_name);
    groups.map(str::to_owned).chain(short_names).collect()
}
