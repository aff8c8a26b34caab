//! Steps field by field.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::Value;

use crate::{
    Diff, Edit, LaborId,
    placeholders::{is_placeholder, is_placeholder_guid},
};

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
                name: moved.work.column.name(),
                before: Some(moved.from.pk.to_string()),
                after: Some(moved.to.pk.to_string()),
            }],
            Self::Withdrawal(_) | Self::WipePassword(_) | Self::Secret(_) => Vec::new(),
        };
        for change in &mut changes {
            let after = change.after.as_deref().unwrap_or_default();
            let is_stand_in = match change.name.as_str() {
                "laborPk" | "memberId" => after.parse().is_ok_and(is_placeholder),
                "userGuid" => after.parse().is_ok_and(is_placeholder_guid),
                "laborId" => after == LaborId::unassigned().as_str(),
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
        _ if path == "spelling" => {}
        // By field, so that mapping one more does not show every later column as changed.
        Value::Array(columns) if path == "table.columns" => {
            for mut column in columns {
                let field = column["field"].take();
                flatten(
                    &format!("table.{}", field.as_str().unwrap_or_default().to_lowercase()),
                    column,
                    into,
                );
            }
        }
        Value::Object(fields) => {
            fields.into_iter().for_each(|(name, value)| flatten(&child(&name), value, into))
        }
        Value::Array(items) => (items.into_iter().enumerate())
            .for_each(|(index, value)| flatten(&child(&index.to_string()), value, into)),
        Value::String(text) => drop(into.insert(path.to_owned(), text)),
        other => drop(into.insert(path.to_owned(), other.to_string())),
    }
}
