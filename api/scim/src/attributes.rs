//! Finding an attribute. Its name is the same whatever its case.

use scim_v2::{filter::AttrPath, schema_urns};
use serde_json::Value;

use crate::Object;

/// The attributes of RFC 7643 that hold a list.
const LISTS: [&str; 9] = [
    "addresses",
    "emails",
    "entitlements",
    "ims",
    "members",
    "phoneNumbers",
    "photos",
    "roles",
    "x509Certificates",
];

pub fn is_one_of(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}

pub fn is_list(name: &str) -> bool {
    is_one_of(name, &LISTS)
}

/// The name as the object spells it, or else as it is given.
pub fn key(object: &Object, name: &str) -> String {
    let own = object.keys().find(|key| key.eq_ignore_ascii_case(name));
    own.map_or(name, String::as_str).to_owned()
}

pub fn get<'a>(object: &'a Object, name: &str) -> Option<&'a Value> {
    let mut entries = object.iter();
    let (_, value) = entries.find(|(key, _)| key.eq_ignore_ascii_case(name))?;
    Some(value).filter(|value| !value.is_null())
}

pub fn text<'a>(object: &'a Object, name: &str) -> Option<&'a str> {
    get(object, name)?.as_str()
}

pub fn take(object: &mut Object, name: &str) -> Option<Value> {
    object.remove(&key(object, name))
}

/// The items of a list, or the one value.
pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// The names that lead from the top of a resource to the attribute.
pub fn steps(path: &AttrPath) -> Vec<String> {
    let name = path.name.clone();
    let mut steps = match path.uri.as_deref() {
        // Entra has sent it with no schema.
        None if name.eq_ignore_ascii_case("manager") => {
            vec![schema_urns::ENTERPRISE_USER.to_owned(), name]
        }
        None => vec![name],
        Some(uri) if is_one_of(uri, &[schema_urns::USER, schema_urns::GROUP]) => vec![name],
        // The last part of a schema's own URN reads like an attribute.
        Some(uri) if is_one_of(&name, &["User", "Group"]) => vec![format!("{uri}:{name}")],
        Some(uri) => vec![uri.to_owned(), name],
    };
    steps.extend(path.sub_attr.clone());
    steps
}

/// Every value at the end of the steps, through any lists on the way.
pub fn values<'a>(object: &'a Object, steps: &[String]) -> Vec<&'a Value> {
    let Some((first, rest)) = steps.split_first() else {
        return Vec::new();
    };
    let found = get(object, first).map_or(&[][..], items);
    if rest.is_empty() {
        return found.iter().collect();
    }
    let objects = found.iter().filter_map(Value::as_object);
    objects.flat_map(|inner| values(inner, rest)).collect()
}
