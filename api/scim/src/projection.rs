//! Which attributes a response has.

use scim_v2::filter::PatchPath;
use serde_json::Value;

use crate::{
    Object,
    attributes::{get, is_one_of, items, steps},
};

const ALWAYS: [&str; 2] = ["id", "schemas"];

/// From `attributes` and `excludedAttributes`. By default it has them all.
#[derive(Clone, Debug, Default)]
pub struct Projection {
    only: Vec<Vec<String>>,
    without: Vec<Vec<String>>,
}

impl Projection {
    /// From a URL's parameters, or the body of a search. A name that is no path names nothing.
    pub fn new(parameters: &Object) -> Self {
        let paths = |name| {
            let given = get(parameters, name).map_or(&[][..], items);
            let names = given
                .iter()
                .filter_map(Value::as_str)
                .flat_map(|text| text.split(','));
            let path = |name: &str| match name.trim().parse() {
                Ok(PatchPath::Attr(path)) => Some(steps(&path)),
                _ => None,
            };
            names.filter_map(path).collect()
        };
        Self {
            only: paths("attributes"),
            without: paths("excludedAttributes"),
        }
    }

    /// Whether the client has named no attribute.
    pub fn is_default(&self) -> bool {
        self.only.is_empty() && self.without.is_empty()
    }

    /// Whether any part of this attribute is in the response.
    pub fn has(&self, attribute: &str) -> bool {
        let is_wanted = self.only.is_empty() || !under(&self.only, attribute).is_empty();
        is_wanted && !under(&self.without, attribute).iter().any(Vec::is_empty)
    }

    /// The resource as the client wants it.
    pub fn of(&self, mut resource: Object) -> Value {
        let always = |name: &str| is_one_of(name, &ALWAYS);
        resource
            .retain(|name, value| always(name) || keeps(&self.only, &self.without, name, value));
        Value::Object(resource)
    }
}

/// The rest of each path that starts with this name.
fn under(paths: &[Vec<String>], name: &str) -> Vec<Vec<String>> {
    let rest = |path: &Vec<String>| {
        let (first, rest) = path.split_first()?;
        first.eq_ignore_ascii_case(name).then(|| rest.to_vec())
    };
    paths.iter().filter_map(rest).collect()
}

/// Whether the attribute stays. What is not wanted of its insides is taken out.
fn keeps(only: &[Vec<String>], without: &[Vec<String>], name: &str, value: &mut Value) -> bool {
    let mut only_inside = under(only, name);
    let without_inside = under(without, name);
    if (!only.is_empty() && only_inside.is_empty()) || without_inside.iter().any(Vec::is_empty) {
        return false;
    }
    if only_inside.iter().any(Vec::is_empty) {
        only_inside.clear();
    }

    let objects = match value {
        Value::Array(list) => list.iter_mut().filter_map(Value::as_object_mut).collect(),
        other => Vec::from_iter(other.as_object_mut()),
    };
    for object in objects {
        object.retain(|name, value| keeps(&only_inside, &without_inside, name, value));
    }
    true
}
