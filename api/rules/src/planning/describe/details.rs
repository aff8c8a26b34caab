//! What a step's sentence leaves unsaid: the values, before and after.
//!
//! These are not stored, so the oldest history is told in the same words.

use super::{
    field_names::{split_camel_case, switched_to, words},
    lists,
};
use crate::{Action, Config, Edit, FieldChange, words::moment};

/// The step's sentence says these, or they mean nothing to a reader.
const UNSAID: [&str; 10] = [
    "active",
    "byHand",
    "erased",
    "laborPk",
    "memberId",
    "movedTo",
    "revoked",
    "seenGuid",
    "suspended",
    "userGuid",
];
/// Their values are codes, such as `READ`.
const CODED: [&str; 5] = ["role", "purpose", "rights", "oidc.preset", "ldap.kind"];

impl Edit {
    /// A sentence for each field that an update changes. `config` has the databases' names.
    pub fn details(&self, config: &Config) -> Vec<String> {
        let fields = self.fields();
        if self.action() != Action::Update || self.is_said_in_full(&fields) {
            return Vec::new();
        }
        // A person's only flags are in the step's sentence, so "true" there is text.
        let has_flags = !matches!(self, Self::User(_) | Self::Labor(_) | Self::Link(_));
        let is_told = |field: &&FieldChange| match self {
            // Its sentence has the new values. The old wording is worth keeping in sight.
            Self::Settings(_) => field.name == "supportContact",
            _ => !UNSAID.contains(&field.name.as_str()) && !is_in_a_list(&field.name),
        };
        let singles = fields
            .iter()
            .filter(is_told)
            .filter_map(|field| single(field, has_flags));
        singles.chain(lists::differences(self, config)).collect()
    }

    fn is_said_in_full(&self, fields: &[FieldChange]) -> bool {
        let [only] = fields else { return false };
        matches!(
            (self, only.name.as_str()),
            (Self::User(_), "role" | "endsAt") | (Self::Provider(_), "enabled")
        )
    }
}

fn is_in_a_list(path: &str) -> bool {
    path.split('.').any(|part| part.parse::<usize>().is_ok())
}

/// As a person says it, after "the".
fn label(path: &str) -> String {
    let known = match path {
        "cases" => "notices of cases",
        "signUps" => "notices of sign-ups",
        "mappings" => "notices of changed mappings",
        "trustEmail" => "switch “Trust email”",
        "supportContact" => "contact",
        "syncMinutes" => "minutes between syncs",
        "oidc.alwaysAsks" => "switch “Always ask who is there”",
        "oidc.cannotAsk" => "switch “Let people in even if it did not ask”",
        "oidc.signsOut" => "switch “Sign out of the provider too”",
        "oidc.clientSecretExpiresOn" => "day that the client secret expires",
        "ldap.startTls" => "use of StartTLS",
        "table.active.inactiveValue" => "value that deactivates a Labor",
        "table.name" => "labor table",
        _ => "",
    };
    if !known.is_empty() {
        return known.to_owned();
    }
    match path.split_once('.') {
        Some(("oidc" | "ldap", inner)) => spoken(inner),
        Some(("table", inner)) => match inner.split_once('.') {
            Some((field, part)) => format!("{} for {}", spoken(part), spoken(field)),
            None => spoken(inner),
        },
        _ => words(path),
    }
}

/// `baseDn` becomes "base DN".
fn spoken(name: &str) -> String {
    let spaced = split_camel_case(name).replace(['.', '_'], " ");
    let word = |word: &str| match word {
        "id" | "guid" | "dn" | "ca" => word.to_uppercase(),
        "urls" => "URLs".to_owned(),
        _ => word.to_owned(),
    };
    spaced.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn single(field: &FieldChange, has_flags: bool) -> Option<String> {
    let name = label(&field.name);
    let before = field.before.as_deref();
    let after = field.after.as_deref();
    if field.name.starts_with("overrides.") {
        let state = |value| match value {
            Some("true") => "on",
            Some(_) => "off",
            None => "as in Settings",
        };
        let (before, after) = (state(before), state(after));
        return Some(format!(
            "The {name} is {after} for this provider. It was {before}."
        ));
    }
    if field.name == "ldap.caCertificate" {
        let verb = if after.is_some() { "Set" } else { "Clear" };
        return Some(format!("{verb} the {name}."));
    }
    match switched_to(field).filter(|_| has_flags) {
        Some("off") if before != Some("true") => return None,
        Some(state) if field.name == "enabled" => return Some(format!("Switch it {state}.")),
        Some(state) => return Some(format!("Turn {state} the {name}.")),
        None => {}
    }

    let shown = |value| shown(&field.name, value);
    Some(match (before.map(shown), after.map(shown)) {
        (Some(before), Some(after)) => format!("Change the {name} from {before} to {after}."),
        (None, Some(after)) => format!("Set the {name} to {after}."),
        (before, None) => format!("Clear {} from the {name}.", before?),
    })
}

fn shown(path: &str, value: &str) -> String {
    match value.parse() {
        Ok(time) if path == "endsAt" => moment(time),
        _ if CODED.contains(&path) => format!("“{}”", value.to_lowercase().replace('_', " ")),
        _ => format!("“{value}”"),
    }
}
