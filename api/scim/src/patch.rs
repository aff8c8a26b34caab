//! Applying a PATCH, as RFC 7644 has it and as Entra and Okta send it.

use std::collections::HashSet;

use scim_v2::filter::{PatchPath, PatchValuePath};
use serde_json::{Value, json};

use crate::{
    Error, Object,
    attributes::{get, is_list, is_one_of, items, key, steps, take, text},
    filter::{equalities, picks, to_json},
};

/// Each goes through a whole list, which may be long.
const MAX_OPERATIONS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Replace,
    Remove,
}

pub fn apply(resource: &mut Object, request: &Object) -> Result<(), Error> {
    let Some(Value::Array(operations)) = get(request, "Operations") else {
        return Err(Error::invalid_syntax("A PATCH needs a list of Operations."));
    };
    if operations.len() > MAX_OPERATIONS {
        let detail = format!("A PATCH can have {MAX_OPERATIONS} operations at most.");
        return Err(Error::new(413, detail));
    }
    operations
        .iter()
        .try_for_each(|operation| apply_one(resource, operation))
}

fn apply_one(resource: &mut Object, given: &Value) -> Result<(), Error> {
    let unknown = || Error::invalid_syntax("Each operation needs an op of add, replace or remove.");
    let given = given.as_object().ok_or_else(unknown)?;
    let operation = match text(given, "op").map(str::to_ascii_lowercase).as_deref() {
        Some("add") => Operation::Add,
        Some("replace") => Operation::Replace,
        Some("remove") => Operation::Remove,
        _ => return Err(unknown()),
    };
    let value = given.get(&key(given, "value"));
    if value.is_none() && operation != Operation::Remove {
        return Err(Error::invalid_value("An add or a replace needs a value."));
    }
    let value = value.unwrap_or(&Value::Null);

    match (text(given, "path").filter(|path| !path.is_empty()), value) {
        (Some(path), _) if is_one_of(path, &["id", "meta"]) => Err(Error::mutability(format!(
            "The attribute {path} cannot be changed."
        ))),
        (Some(path), _) => at_path(resource, operation, path, value),
        (None, _) if operation == Operation::Remove => {
            Err(Error::no_target("A remove needs a path."))
        }
        // Entra's keys are paths, such as `name.givenName`.
        (None, Value::Object(values)) => values
            .iter()
            .try_for_each(|(path, value)| at_path(resource, operation, path, value)),
        (None, _) => Err(Error::invalid_value(
            "With no path, the value must be an object.",
        )),
    }
}

fn at_path(
    resource: &mut Object,
    operation: Operation,
    path: &str,
    value: &Value,
) -> Result<(), Error> {
    let unreadable = |_| Error::invalid_path(format!("The path “{path}” cannot be read."));
    match path.parse().map_err(unreadable)? {
        PatchPath::Attr(path) => within(resource, &steps(&path), &mut |parent, name| {
            change(parent, name, operation, value);
            Ok(())
        }),
        PatchPath::Value(path) => within(resource, &steps(&path.attr), &mut |parent, name| {
            change_items(parent, name, &path, operation, value)
        }),
    }
}

type Edit<'a> = &'a mut dyn FnMut(&mut Object, &str) -> Result<(), Error>;

/// Edits the attribute at the end of the steps. What holds it is made if need be, and goes once it
/// is empty.
fn within(object: &mut Object, steps: &[String], edit: Edit) -> Result<(), Error> {
    let Some((first, rest)) = steps.split_first() else {
        return Ok(());
    };
    let name = key(object, first);
    if rest.is_empty() {
        return edit(object, &name);
    }

    let mut inner = match object.remove(&name) {
        Some(inner @ (Value::Object(_) | Value::Array(_))) => inner,
        _ if is_list(&name) => json!([{}]),
        _ => json!({}),
    };
    match &mut inner {
        Value::Array(list) => {
            for item in list.iter_mut().filter_map(Value::as_object_mut) {
                within(item, rest, edit)?;
            }
            list.retain(|item| !is_empty(item));
        }
        Value::Object(inner) => within(inner, rest, edit)?,
        _ => {}
    }
    put(object, &name, inner);
    Ok(())
}

fn is_empty(value: &Value) -> bool {
    match value {
        Value::Array(list) => list.is_empty(),
        Value::Object(object) => object.is_empty(),
        other => other.is_null(),
    }
}

fn put(object: &mut Object, name: &str, value: Value) {
    if !is_empty(&value) {
        object.insert(name.to_owned(), value);
    }
}

/// What tells one item of a list from another.
fn identity(item: &Value) -> String {
    let Some(object) = item.as_object() else {
        return item.to_string();
    };
    get(object, "value").unwrap_or(item).to_string()
}

fn change(parent: &mut Object, name: &str, operation: Operation, value: &Value) {
    let old = take(parent, name).unwrap_or_default();
    let holds_a_list = is_list(name) || old.is_array();
    let new = match (operation, old, value) {
        // Entra lists the members who go, where the standard would remove them all.
        (Operation::Remove, Value::Array(mut list), gone) if !gone.is_null() => {
            let gone: HashSet<String> = items(gone).iter().map(identity).collect();
            list.retain(|item| !gone.contains(&identity(item)));
            Value::Array(list)
        }
        (Operation::Remove, ..) => Value::Null,
        (Operation::Add, old, added) if holds_a_list => appended(items(&old), items(added)),
        (Operation::Replace, _, new) if holds_a_list => items(new).into(),
        (_, _, Value::Array(list)) if name.eq_ignore_ascii_case("manager") => {
            list.first().cloned().unwrap_or_default()
        }
        (_, _, Value::String(id)) if name.eq_ignore_ascii_case("manager") => json!({ "value": id }),
        (_, Value::Object(old), Value::Object(new)) => Value::Object(merged(old, new)),
        (_, _, new) => new.clone(),
    };
    put(parent, name, new);
}

fn appended(old: &[Value], added: &[Value]) -> Value {
    let is_primary = |item: &Value| item["primary"] == true;
    let mut seen: HashSet<String> = old.iter().map(Value::to_string).collect();
    let added: Vec<&Value> = added
        .iter()
        .filter(|item| seen.insert(item.to_string()))
        .collect();

    let mut list = old.to_vec();
    if added.iter().any(|item| is_primary(item)) {
        for item in list.iter_mut().filter(|item| is_primary(item)) {
            item["primary"] = false.into();
        }
    }
    list.extend(added.into_iter().cloned());
    Value::Array(list)
}

fn merged(mut old: Object, new: &Object) -> Object {
    for (name, value) in new {
        let name = key(&old, name);
        old.remove(&name);
        put(&mut old, &name, value.clone());
    }
    old
}

/// For a path such as `emails[type eq "work"].value`.
fn change_items(
    parent: &mut Object,
    name: &str,
    path: &PatchValuePath,
    operation: Operation,
    value: &Value,
) -> Result<(), Error> {
    let mut list = match take(parent, name) {
        Some(Value::Array(list)) => list,
        _ => Vec::new(),
    };

    // Entra sets a work email in this way whether or not there is one yet.
    if operation != Operation::Remove && !list.iter().any(|item| picks(&path.filter, item)) {
        let pairs = equalities(&path.filter).into_iter();
        let item = Value::Object(
            pairs
                .map(|(name, value)| (name.to_owned(), to_json(value)))
                .collect(),
        );
        if !picks(&path.filter, &item) {
            return Err(Error::no_target(format!(
                "No item of {name} matches the filter."
            )));
        }
        list.push(item);
    }

    for item in list.iter_mut().filter(|item| picks(&path.filter, item)) {
        match (&path.sub_attr, &mut *item, value) {
            (Some(inner), Value::Object(item), _) => {
                change(item, &key(item, inner), operation, value)
            }
            _ if operation == Operation::Remove => *item = Value::Null,
            (_, Value::Object(old), Value::Object(new)) => *old = merged(old.clone(), new),
            _ => {
                return Err(Error::invalid_value(format!(
                    "An item of {name} must be an object."
                )));
            }
        }
    }
    list.retain(|item| !is_empty(item));
    put(parent, name, Value::Array(list));
    Ok(())
}
