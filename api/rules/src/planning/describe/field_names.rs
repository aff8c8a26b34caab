//! The names of fields, as people say them.

use serde::Serialize;

use crate::{Diff, FieldChange, list, planning::fields::fields};

/// The fields that differ, as in "email and name".
pub(crate) fn changed_words<T: Serialize>(diff: &Diff<T>) -> String {
    in_words(&fields(diff))
}

pub(crate) fn in_words(fields: &[FieldChange]) -> String {
    let mut names: Vec<String> = fields.iter().map(|field| words(&field.name)).collect();
    names.dedup();
    list(names)
}

/// A field's name as a person says it.
pub(super) fn words(field: &str) -> String {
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
fn split_camel_case(name: &str) -> String {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    spaced
}
