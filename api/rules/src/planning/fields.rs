//! Steps field by field.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::placeholders::{is_placeholder, is_placeholder_guid};
use crate::{Diff, Edit, LaborId};

#[derive(Clone, Debug, PartialEq)]
pub struct FieldChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// What a step does to its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Create,
    Update,
    Delete,
    Other,
}

impl<T> Diff<T> {
    fn action(&self) -> Action {
        match (&self.before, &self.after) {
            (None, _) => Action::Create,
            (_, None) => Action::Delete,
            _ => Action::Update,
        }
    }
}

impl Edit {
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
            _ => Action::Other,
        }
    }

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
            Self::Work(moved) => vec![FieldChange {
                name: moved.work.column.name(),
                before: Some(moved.from.pk.to_string()),
                after: Some(moved.to.pk.to_string()),
            }],
            Self::Withdrawal(_)
            | Self::Case(_)
            | Self::WipePassword(_)
            | Self::SetPassword(_)
            | Self::PasswordLink(_)
            | Self::EndPasswordLink(_)
            | Self::Secret(_) => Vec::new(),
        };
        for change in &mut changes {
            let after = change.after.as_deref().unwrap_or_default();
            let is_stand_in = match change.name.as_str() {
                "laborPk" | "memberId" => after.parse().is_ok_and(is_placeholder),
                "userGuid" => after.parse().is_ok_and(is_placeholder_guid),
                "laborId" => LaborId::from(after).is_placeholder(),
                _ => false,
            };
            if is_stand_in {
                change.after = Some("(assigned when applied)".to_owned());
            }
        }
        changes
    }
}

pub(crate) fn fields<T: Serialize>(diff: &Diff<T>) -> Vec<FieldChange> {
    let flat = |state: &Option<T>| {
        let mut values = BTreeMap::new();
        flatten(
            "",
            serde_json::to_value(state).unwrap_or_default(),
            &mut values,
        );
        values
    };
    let (before, after) = (flat(&diff.before), flat(&diff.after));
    let names: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    (names.into_iter())
        .map(|name| FieldChange {
            name: name.clone(),
            before: before.get(name).cloned(),
            after: after.get(name).cloned(),
        })
        .filter(|field| field.before != field.after)
        .collect()
}

/// `now`, with each field that went from `before` to `after` put back, unless it has changed again since. Also
/// whether that was all of them.
pub(crate) fn put_back<T: Serialize + DeserializeOwned>(
    before: &T,
    after: &T,
    now: &T,
) -> Option<(T, bool)> {
    let json = |record| serde_json::to_value(record).ok();
    let (before, after, mut now) = (json(before)?, json(after)?, json(now)?);
    // A field with no value may be left out of any of the three.
    let names: BTreeSet<_> = before
        .as_object()?
        .keys()
        .chain(after.as_object()?.keys())
        .collect();
    let mut is_whole = true;
    for name in names
        .into_iter()
        .filter(|name| before[name] != after[name] && *name != "spelling")
    {
        match now[name] == after[name] {
            true => now[name] = before[name].clone(),
            false => is_whole = false,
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
                flatten(
                    &format!(
                        "table.{}",
                        field.as_str().unwrap_or_default().to_lowercase()
                    ),
                    column,
                    into,
                );
            }
        }
        Value::Object(fields) => fields
            .into_iter()
            .for_each(|(name, value)| flatten(&child(&name), value, into)),
        Value::Array(items) => (items.into_iter().enumerate())
            .for_each(|(index, value)| flatten(&child(&index.to_string()), value, into)),
        Value::String(text) => drop(into.insert(path.to_owned(), text)),
        other => drop(into.insert(path.to_owned(), other.to_string())),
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
