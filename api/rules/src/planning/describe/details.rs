//! What a step's sentence leaves unsaid: the values, before and after.
//!
//! These are not stored, so the oldest history is told in the same words.

use std::collections::BTreeMap;

use super::field_names::{split_camel_case, words};
use crate::{AccessRule, Action, Config, Diff, Edit, FieldChange, Provider, list};

/// The step's sentence says these, or they mean nothing to a reader.
const UNSAID: [&str; 12] = [
    "accessRules",
    "active",
    "byHand",
    "endsAt",
    "erased",
    "laborPk",
    "memberId",
    "movedTo",
    "revoked",
    "seenGuid",
    "suspended",
    "userGuid",
];
/// A step that changes only one of these says the new value.
const SAID_WHEN_ALONE: [&str; 2] = ["role", "enabled"];
/// Their values are codes, such as `READ`.
const CODED: [&str; 6] = [
    "role",
    "purpose",
    "rights",
    "oidc.preset",
    "ldap.kind",
    "field",
];

impl Edit {
    /// A sentence for each field that an update changes. `config` has the databases' names.
    pub fn details(&self, config: &Config) -> Vec<String> {
        if self.action() != Action::Update {
            return Vec::new();
        }
        let mut fields = self.fields();
        if matches!(&fields[..], [only] if SAID_WHEN_ALONE.contains(&only.name.as_str())) {
            return Vec::new();
        }
        fields.retain(|field| !UNSAID.contains(&field.name.split('.').next().unwrap_or_default()));
        let mut sentences = Vec::new();
        match self {
            // Its sentence has the new values. The old wording is worth keeping in sight.
            Self::Settings(_) => fields.retain(|field| field.name == "supportContact"),
            Self::Provider(diff) => sentences = access_rules(diff, config),
            _ => {}
        }

        // A person's only flags are in the step's sentence, so "true" there is text.
        let has_flags = !matches!(self, Self::User(_) | Self::Labor(_) | Self::Link(_));
        // An item's place in its list means nothing, so each list is told as a whole.
        let mut lists = BTreeMap::<String, Vec<FieldChange>>::new();
        for field in fields {
            match list_name(&field.name) {
                Some(name) => lists.entry(name).or_default().push(field),
                None => sentences.extend(single(&field, has_flags)),
            }
        }
        for (name, items) in lists {
            sentences.extend(items_of(&label(&name), &items));
        }
        sentences
    }
}

/// The path up to its first index, if it has one.
fn list_name(path: &str) -> Option<String> {
    let parts: Vec<&str> = path.split('.').collect();
    let index = parts
        .iter()
        .position(|part| part.parse::<usize>().is_ok())?;
    Some(parts[..index].join("."))
}

/// As a person says it, after "the".
fn label(path: &str) -> String {
    let known = match path {
        "cases" => "notices of cases",
        "signUps" => "notices of sign-ups",
        "mappings" => "notices of changed mappings",
        "enabled" => "switch “On”",
        "trustEmail" => "switch “Trust email”",
        "supportContact" => "contact",
        "syncMinutes" => "minutes between syncs",
        "oidc.alwaysAsks" => "asking for a password at every sign-in",
        "oidc.cannotAsk" => "mark “cannot ask for a password”",
        "oidc.signsOut" => "signing out at the provider too",
        "oidc.clientSecretExpiresOn" => "day that the client secret expires",
        "ldap.startTls" => "use of StartTLS",
        "table.only" => "filter for the rows that are labors",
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

    let is_flag = |value| matches!(value, None | Some("true" | "false"));
    if has_flags && is_flag(before) && is_flag(after) {
        let is_on = after == Some("true");
        let state = if is_on { "on" } else { "off" };
        return (is_on != (before == Some("true"))).then(|| format!("Turn {state} the {name}."));
    }
    let shown = |value: &str| quoted(&field.name, value);
    Some(match (before.map(shown), after.map(shown)) {
        (Some(before), Some(after)) => format!("The {name} was {before}, and becomes {after}."),
        (None, Some(after)) => format!("The {name} becomes {after}."),
        (before, None) => format!("The {name} was {}, and is cleared.", before?),
    })
}

fn quoted(path: &str, value: &str) -> String {
    let last = path.rsplit('.').next().unwrap_or(path);
    if CODED.contains(&path) || CODED.contains(&last) {
        format!("“{}”", value.to_lowercase().replace('_', " "))
    } else {
        format!("“{value}”")
    }
}

fn items_of(name: &str, items: &[FieldChange]) -> Vec<String> {
    let values = |side: fn(&FieldChange) -> Option<&str>| -> Vec<String> {
        let shown = |item: &FieldChange| Some(quoted(&item.name, side(item)?));
        items.iter().filter_map(shown).collect()
    };
    let before = values(|item| item.before.as_deref());
    let after = values(|item| item.after.as_deref());
    let (added, removed) = (missing(&after, &before), missing(&before, &after));

    let mut sentences = Vec::new();
    if !removed.is_empty() {
        sentences.push(format!(
            "Take {} from the {name}.",
            list(removed.into_iter().cloned())
        ));
    }
    if !added.is_empty() {
        sentences.push(format!(
            "Add {} to the {name}.",
            list(added.into_iter().cloned())
        ));
    }
    if sentences.is_empty() {
        sentences.push(format!("Change the order of the {name}."));
    }
    sentences
}

/// Those of `items` that `others` lacks.
fn missing<'a, T: PartialEq>(items: &'a [T], others: &[T]) -> Vec<&'a T> {
    items.iter().filter(|item| !others.contains(item)).collect()
}

fn access_rules(diff: &Diff<Provider>, config: &Config) -> Vec<String> {
    let (Some(old), Some(new)) = (&diff.before, &diff.after) else {
        return Vec::new();
    };
    let (old, new) = (&old.access_rules, &new.access_rules);
    let told = |verb: &str, rule| format!("{verb} the rule that {}.", access_rule(rule, config));
    let removed = missing(old, new)
        .into_iter()
        .map(|rule| told("Remove", rule));
    let added = missing(new, old).into_iter().map(|rule| told("Add", rule));
    let mut sentences: Vec<String> = removed.chain(added).collect();
    if sentences.is_empty() && old != new {
        sentences.push("Change the order of the access rules.".to_owned());
    }
    sentences
}

fn access_rule(rule: &AccessRule, config: &Config) -> String {
    let database = config.database_name(&rule.database);
    let who = match &rule.group {
        Some(group) => format!("the group “{group}”"),
        None => "everyone".to_owned(),
    };
    if !rule.create_labor {
        return format!("gives {database} to {who}, and creates no Labor");
    }
    let details = [
        ("craft", &rule.craft),
        ("repair center", &rule.repair_center),
    ];
    let details = details
        .into_iter()
        .filter_map(|(noun, value)| Some(format!("the {noun} “{}”", value.as_ref()?)));
    let with = match list(details) {
        none if none.is_empty() => none,
        details => format!(" with {details}"),
    };
    format!("gives {database} to {who}, and creates a Labor{with} if none matches")
}
