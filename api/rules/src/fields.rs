//! Steps field by field.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::Value;

use crate::{Diff, Edit, placeholders::is_placeholder};

#[derive(Clone, Debug, PartialEq)]
pub struct FieldChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

impl Edit {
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
                name: format!("{}.{}", moved.work.column.table, moved.work.column.column),
                before: Some(moved.from.pk.to_string()),
                after: Some(moved.to.pk.to_string()),
            }],
            Self::WipePassword(_) | Self::Secret(_) => Vec::new(),
        };
        let unassigned = |change: &FieldChange, name: &str| {
            change.name == name
                && change.after.as_ref().and_then(|key| key.parse().ok()).is_some_and(is_placeholder)
        };
        let new_user = changes.iter().any(|change| unassigned(change, "memberId"));
        for change in &mut changes {
            if unassigned(change, "laborPk") || new_user && ["memberId", "userGuid"].contains(&&*change.name)
            {
                change.after = Some("(assigned when applied)".to_owned());
            }
        }
        changes
    }
}

pub(crate) fn fields<T: Serialize>(diff: &Diff<T>) -> Vec<FieldChange> {
    let flat = |state: &Option<T>| {
        let mut values = BTreeMap::new();
        flatten("", serde_json::to_value(state).unwrap_or_default(), &mut values);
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

fn flatten(path: &str, value: Value, into: &mut BTreeMap<String, String>) {
    let child = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    match value {
        Value::Null => {}
        Value::Object(fields) => {
            fields.into_iter().for_each(|(name, value)| flatten(&child(&name), value, into))
        }
        Value::Array(items) => (items.into_iter().enumerate())
            .for_each(|(index, value)| flatten(&child(&index.to_string()), value, into)),
        Value::String(text) => drop(into.insert(path.to_owned(), text)),
        other => drop(into.insert(path.to_owned(), other.to_string())),
    }
}
