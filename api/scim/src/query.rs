//! A request for a page of resources, and its answer.

use scim_v2::schema_urns;
use serde_json::{Value, json};

use crate::{Error, Filter, Object, Projection, attributes::get};

/// The most resources in a page, and the number if none is asked for.
pub(crate) const MAX_RESULTS: usize = 1000;

/// Which resources, and which of their attributes.
#[derive(Clone, Debug)]
pub struct Query {
    /// None picks all.
    pub filter: Option<Filter>,
    /// How many matches come before the page.
    pub skip: usize,
    /// The most that it has.
    pub count: usize,
    /// What it has of each.
    pub projection: Projection,
}

impl Query {
    /// From a URL's parameters, or the body of a search.
    pub fn new(parameters: &Object) -> Result<Self, Error> {
        let filter = match get(parameters, "filter") {
            None => None,
            Some(Value::String(text)) => Some(Filter::parse(text)?),
            Some(_) => return Err(Error::invalid_filter("The filter must be text.")),
        };
        Ok(Self {
            filter,
            skip: number(parameters, "startIndex")?
                .unwrap_or(1)
                .saturating_sub(1),
            count: number(parameters, "count")?.map_or(MAX_RESULTS, |count| count.min(MAX_RESULTS)),
            projection: Projection::new(parameters),
        })
    }
}

/// One that is negative counts as 0.
fn number(parameters: &Object, name: &str) -> Result<Option<usize>, Error> {
    let Some(value) = get(parameters, name) else {
        return Ok(None);
    };
    let number = value.as_i64().or_else(|| value.as_str()?.parse().ok());
    let wrong = || Error::invalid_value(format!("The {name} must be a whole number."));
    Ok(Some(number.ok_or_else(wrong)?.try_into().unwrap_or(0)))
}

/// A page that starts after `skip` of `total` resources.
pub fn list_response(resources: Vec<Value>, skip: usize, total: usize) -> Value {
    json!({
        "schemas": [schema_urns::LIST_RESPONSE],
        "totalResults": total,
        "startIndex": skip + 1,
        "itemsPerPage": resources.len(),
        "Resources": resources,
    })
}
