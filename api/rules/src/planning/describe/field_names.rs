//! The names of fields, as people say them.

use serde::Serialize;

use crate::{Diff, FieldChange, list, planning::fields::fields, words::at_most};

/// The fields that differ, as in "email and name".
pub(crate) fn changed_words<T: Serialize>(diff: &Diff<T>) -> String {
    in_words(&fields(diff))
}

/// A summary, and after a colon what differs. A switch comes with its new state.
pub(crate) fn with_changes<T: Serialize + Clone>(summary: &str, old: &T, new: &T) -> String {
    const MOST_NAMED: usize = 3;
    let diff = Diff::new(Some(old.clone()), Some(new.clone()));
    let mut names: Vec<String> = fields(&diff).iter().map(with_state).collect();
    names.dedup();
    if names.is_empty() {
        return summary.to_owned();
    }
    format!("{summary}: {}", at_most(MOST_NAMED, names))
}

fn with_state(field: &FieldChange) -> String {
    let name = words(&field.name);
    let is_override = field.name.starts_with("overrides.");
    match switched_to(field) {
        Some(_) if is_override && field.after.is_none() => format!("{name} as in Settings"),
        Some(state) if field.name == "enabled" => format!("switched {state}"),
        Some(state) if is_override || !field.name.contains('.') => format!("{name} {state}"),
        _ => name,
    }
}

/// "on" or "off", if the field's values are those of a switch. One that is off may be left out.
pub(super) fn switched_to(field: &FieldChange) -> Option<&'static str> {
    let is_flag =
        |value: &Option<String>| matches!(value.as_deref(), None | Some("true" | "false"));
    let state = if field.after.as_deref() == Some("true") {
        "on"
    } else {
        "off"
    };
    (is_flag(&field.before) && is_flag(&field.after)).then_some(state)
}

pub(crate) fn in_words(fields: &[FieldChange]) -> String {
    let mut names: Vec<String> = fields.iter().map(|field| words(&field.name)).collect();
    names.dedup();
    list(names)
}

/// A field's name as a person says it.
pub(super) fn words(field: &str) -> String {
    if let Some(switch) = field.strip_prefix("overrides.") {
        return format!("switch “{}”", words(switch));
    }
    let known = match field.split('.').next().unwrap_or(field) {
        "matchEmailInRegistration" => "Match Email in Registration Database",
        "matchEmailInEntity" => "Match Email in Entity Database",
        "moveLinkedLabor" => "Move a Labor from an earlier account",
        "laborId" => "Labor ID",
        "laborPk" => "Labor",
        "laborIdPrefix" => "Labor ID prefix",
        "domainAliases" => "old mail domains",
        "lookAlikes" => "handling of look-alikes",
        "userGuid" => "GUID",
        "memberId" => "Member ID",
        "table" => "table map",
        "notWork" => "columns that are not work",
        "redirectUris" => "redirect URIs",
        "startUrl" => "start URL",
        "readsDirectory" => "access to labors and links",
        "confidential" => "use of a client secret",
        "sessionMinutes" => "session length",
        "idleMinutes" => "idle limit",
        "staffSignIn" => "way that staff sign in",
        "retentionDays" => "retention",
        "cases" | "signUps" | "mappings" => "topics",
        "ldap" => "directory settings",
        "oidc" => "OpenID Connect settings",
        "endsAt" => "end date",
        "followGroups" => "switch “Follow groups”",
        "copyToLabor" => "switch “Copy to labors”",
        "createFromDirectory" => "switch “Create people”",
        "scim" => "use of SCIM",
        "syncMinutes" => "sync schedule",
        "suspended" => "suspension",
        "byHand" => "mark “by hand”",
        "active" | "enabled" | "movedTo" | "departure" => "status",
        other => return split_camel_case(other),
    };
    known.to_owned()
}

/// "jobTitle" becomes "job title".
pub(super) fn split_camel_case(name: &str) -> String {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    spaced
}
