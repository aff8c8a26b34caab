//! Steps field by field.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::placeholders::{is_placeholder, is_placeholder_guid};
use crate::{Diff, Edit, LaborId, Recipient};

/// One field that a step changes, with its values as text.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldChange {
    /// Its path in the stored record, such as `oidc.issuer`. For a move of work, `table.column`.
    pub name: String,
    /// None if it had no value.
    pub before: Option<String>,
    /// None if it has none afterwards.
    pub after: Option<String>,
}

impl FieldChange {
    fn ends_as_placeholder(&self) -> bool {
        let after = self.after.as_deref().unwrap_or_default();
        match self.name.as_str() {
            "laborPk" | "memberId" => after.parse().is_ok_and(is_placeholder),
            "userGuid" => after.parse().is_ok_and(is_placeholder_guid),
            "laborId" => LaborId::from(after).is_placeholder(),
            _ => false,
        }
    }
}

/// What a step does to its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// There was none before.
    Create,
    /// Some of its fields change.
    Update,
    /// There is none afterwards.
    Delete,
    /// It moves work, or is about a withdrawn row, a pair of labors, a password, a secret or a
    /// case.
    Other,
}

impl<T> Diff<T> {
    fn action(&self) -> Action {
        match self.sides() {
            (None, _) => Action::Create,
            (_, None) => Action::Delete,
            _ => Action::Update,
        }
    }
}

impl Edit {
    /// Whether it creates, updates or deletes a record.
    pub fn action(&self) -> Action {
        match self {
            Self::User(diff) => diff.action(),
            Self::Login(diff) => diff.action(),
            Self::Link(diff) => diff.action(),
            Self::Labor(diff) => diff.action(),
            Self::Settings(diff) => diff.action(),
            Self::Provider(diff) => diff.action(),
            Self::Database(diff) => diff.action(),
            Self::Application(diff) => diff.action(),
            Self::Recipient(diff) => diff.action(),
            Self::Token(diff) => diff.action(),
            _ => Action::Other,
        }
    }

    /// The fields that differ, as people are shown them. No secret or placeholder is among them.
    pub fn fields(&self) -> Vec<FieldChange> {
        let mut changes = match self {
            Self::User(diff) => fields(diff),
            Self::Login(diff) => fields(diff),
            Self::Link(diff) => fields(diff),
            Self::Labor(diff) => fields(diff),
            Self::Settings(diff) => fields(diff),
            Self::Provider(diff) => fields(diff),
            Self::Database(diff) => fields(diff),
            Self::Application(diff) => fields(diff),
            Self::Token(diff) => fields(diff),
            Self::Recipient(diff) => {
                let shown = |value: Option<String>| Some(Recipient::without_path(&value?));
                let changes = fields(diff).into_iter().map(|change| FieldChange {
                    name: change.name,
                    before: shown(change.before),
                    after: shown(change.after),
                });
                changes.collect()
            }
            Self::Work(moved) => vec![FieldChange {
                name: moved.work.column.name(),
                before: Some(moved.from.pk.to_string()),
                after: Some(moved.to.pk.to_string()),
            }],
            Self::Withdrawal(_)
            | Self::Case(_)
            | Self::Distinct(_)
            | Self::Withheld(_)
            | Self::WipePassword(_)
            | Self::SetPassword(_)
            | Self::PasswordLink(_)
            | Self::EndPasswordLink(_)
            | Self::SetSecondFactor(_)
            | Self::EndSecondFactor(_)
            | Self::Erasure(_)
            | Self::SigningKey
            | Self::SignUpKey { .. }
            | Self::Secret(_) => Vec::new(),
        };
        // A directory's note to itself. The step's sentence and the other steps say the same.
        changes.retain(|change| !change.name.starts_with("departure."));
        for change in &mut changes {
            if change.ends_as_placeholder() {
                change.after = Some("(assigned when applied)".to_owned());
            }
        }
        changes
    }
}

/// The fields that differ, in the order of their names.
pub(crate) fn fields<T: Serialize>(diff: &Diff<T>) -> Vec<FieldChange> {
    let flat = |state: Option<&T>| {
        let json = serde_json::to_value(state).unwrap_or_default();
        let mut values = BTreeMap::new();
        flatten("", json, &mut values);
        values
    };
    let before = flat(diff.before.as_deref());
    let after = flat(diff.after.as_deref());
    let names: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    names
        .into_iter()
        .map(|name| FieldChange {
            name: name.clone(),
            before: before.get(name).cloned(),
            after: after.get(name).cloned(),
        })
        .filter(|field| field.before != field.after)
        .collect()
}

/// `now`, with each field that went from `before` to `after` put back, unless it has changed again
/// since. Also whether that was all of them.
pub(crate) fn put_back<T: Serialize + DeserializeOwned>(
    before: &T,
    after: &T,
    now: &T,
) -> Option<(T, bool)> {
    let json = |record| serde_json::to_value(record).ok();
    let before = json(before)?;
    let after = json(after)?;
    let mut now = json(now)?;

    // A field with no value may be left out of any of the three.
    let mut names: BTreeSet<&String> = before.as_object()?.keys().collect();
    names.extend(after.as_object()?.keys());
    let mut is_whole = true;
    for name in names {
        if name == "spelling" || before[name] == after[name] {
            continue;
        }
        if now[name] != after[name] {
            is_whole = false;
        } else if let Some(value) = before.get(name) {
            now[name] = value.clone();
        } else {
            now.as_object_mut()?.remove(name);
        }
    }

    let record = T::deserialize(&now).ok()?;
    // Fields can exclude each other, as two protocols do. The record then has only one of them.
    let kept = serde_json::to_value(&record).ok()?;
    let has_all = now
        .as_object()?
        .iter()
        .all(|(name, value)| kept[name] == *value);
    Some((record, is_whole && has_all))
}

/// Adds every value under `path`, as text, by its dotted path.
fn flatten(path: &str, value: Value, into: &mut BTreeMap<String, String>) {
    let child = |name: &str| {
        if path.is_empty() {
            name.to_owned()
        } else {
            format!("{path}.{name}")
        }
    };
    match value {
        Value::Null => {}
        _ if path == "spelling" => {}
        // By field, so that mapping one more does not show every later column as changed.
        Value::Array(columns) if path == "table.columns" => {
            for mut column in columns {
                let field = column["field"].take();
                let name = field.as_str().unwrap_or_default().to_lowercase();
                flatten(&format!("table.{name}"), column, into);
            }
        }
        Value::Object(fields) => {
            for (name, value) in fields {
                flatten(&child(&name), value, into);
            }
        }
        Value::Array(items) => {
            for (index, value) in items.into_iter().enumerate() {
                flatten(&child(&index.to_string()), value, into);
            }
        }
        Value::String(text) => {
            into.insert(path.to_owned(), text);
        }
        other => {
            into.insert(path.to_owned(), other.to_string());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::put_back;
    use crate::{Ldap, Oidc, Protocol, Provider};

    fn reached_by(protocol: Protocol) -> Provider {
        Provider {
            protocol,
            ..Provider::blank("corp".into())
        }
    }

    #[test]
    fn a_protocol_is_not_put_back_beside_another() {
        let none = reached_by(Protocol::LoginsOnly);
        let oidc = reached_by(Protocol::Oidc(Oidc::default()));
        let ldap = reached_by(Protocol::Ldap(Ldap::default()));

        assert_eq!(put_back(&oidc, &none, &none), Some((oidc.clone(), true)));
        for (removed, added_since) in [(&oidc, &ldap), (&ldap, &oidc)] {
            let (_, is_whole) = put_back(removed, &none, added_since).unwrap();
            assert!(!is_whole);
        }
    }
}
