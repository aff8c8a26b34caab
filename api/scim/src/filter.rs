//! Which resources a filter picks.

use std::cmp::Ordering;

use scim_v2::filter::{self, AttrExp, AttrPath, CompValue, CompareOp, ValFilter};
use serde_json::Value;

use crate::{
    Error, Object,
    attributes::{get, is_one_of, steps, values},
};

/// Every other attribute is compared without case.
const CASE_EXACT: [&str; 2] = ["id", "externalId"];

/// A filter that has been parsed.
#[derive(Clone, Debug)]
pub struct Filter(filter::Filter);

impl Filter {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let parsed = text.parse().or_else(|cause| {
            let standard = with_value_inside(text).or_else(|| with_quotes(text));
            standard.and_then(|text| text.parse().ok()).ok_or(cause)
        });
        let unreadable = |cause: filter::ParseError| {
            let cause = cause.to_string();
            let first_line = cause.lines().next().unwrap_or_default();
            Error::invalid_filter(format!("The filter cannot be read: {first_line}."))
        };
        parsed.map(Self).map_err(unreadable)
    }

    /// For a resource as it is served.
    pub fn matches(&self, resource: &Object) -> bool {
        matches(&self.0, resource)
    }

    /// The text that every match has in this attribute, or in its `value`, but for case. By it an
    /// index narrows the search.
    pub fn requires(&self, attribute: &str) -> Option<&str> {
        requires(&self.0, attribute)
    }

    /// Whether it may look at this attribute.
    pub fn mentions(&self, attribute: &str) -> bool {
        self.0.to_string().to_lowercase().contains(attribute)
    }
}

/// Entra asks for `emails[type eq "work"].value eq "…"`, which the grammar does not have.
fn with_value_inside(text: &str) -> Option<String> {
    let (before, comparison) = text.split_once("].")?;
    let standard = |end: usize| {
        format!(
            "{before} and {}]{}",
            &comparison[..=end],
            &comparison[end + 1..]
        )
    };
    let quotes = comparison.match_indices('"').map(|(at, _)| at);
    let mut unescaped = quotes.filter(|at| !comparison[..*at].ends_with('\\'));
    unescaped.nth(1).map(standard)
}

/// Entra's documentation also has `externalId eq jyoung`.
fn with_quotes(text: &str) -> Option<String> {
    let (attribute, value) = text.split_once(" eq ")?;
    let is_one_word = !value.is_empty() && !value.contains([' ', '"']);
    is_one_word.then(|| format!("{attribute} eq {}", Value::from(value)))
}

fn matches(filter: &filter::Filter, resource: &Object) -> bool {
    use filter::Filter::{And, Attr, Not, Or, ValuePath};
    match filter {
        Attr(expression) => holds(expression, resource),
        ValuePath(path) => values(resource, &steps(&path.attr))
            .into_iter()
            .any(|item| picks(&path.filter, item)),
        Not(inner) => !matches(inner, resource),
        And(all) => all.iter().all(|each| matches(each, resource)),
        Or(any) => any.iter().any(|each| matches(each, resource)),
    }
}

/// For one item of a list.
pub(crate) fn picks(filter: &ValFilter, item: &Value) -> bool {
    match filter {
        ValFilter::Attr(expression) => item.as_object().is_some_and(|item| holds(expression, item)),
        ValFilter::Not(inner) => !picks(inner, item),
        ValFilter::And(all) => all.iter().all(|each| picks(each, item)),
        ValFilter::Or(any) => any.iter().any(|each| picks(each, item)),
    }
}

fn holds(expression: &AttrExp, object: &Object) -> bool {
    let (path, operator, wanted) = match expression {
        AttrExp::Present(path) => return !values(object, &steps(path)).is_empty(),
        AttrExp::Comparison(path, operator, wanted) => (path, operator, to_json(wanted)),
    };
    let is_exact = is_one_of(&path.name, &CASE_EXACT);
    let found = values(object, &steps(path));
    // `members eq "…"` means their `value`.
    let mut found = found.into_iter().map(|value| {
        let inner = value.as_object().and_then(|object| get(object, "value"));
        inner.unwrap_or(value)
    });

    match (operator, &wanted) {
        (CompareOp::Eq, Value::Null) => found.next().is_none(),
        (CompareOp::Ne, Value::Null) => found.next().is_some(),
        (CompareOp::Ne, _) => !found.any(|value| compare(value, &CompareOp::Eq, &wanted, is_exact)),
        _ => found.any(|value| compare(value, operator, &wanted, is_exact)),
    }
}

fn compare(value: &Value, operator: &CompareOp, wanted: &Value, is_exact: bool) -> bool {
    let comparable = |value: &Value| match value.as_str() {
        Some(text) if is_exact => text.to_owned(),
        Some(text) => text.to_lowercase(),
        None => value.to_string(),
    };
    let (own, other) = (comparable(value), comparable(wanted));
    let order = match value.as_f64().zip(wanted.as_f64()) {
        Some((own, other)) => own.total_cmp(&other),
        None => own.cmp(&other),
    };
    match operator {
        CompareOp::Eq => order == Ordering::Equal,
        CompareOp::Ne => order != Ordering::Equal,
        CompareOp::Co => own.contains(&other),
        CompareOp::Sw => own.starts_with(&other),
        CompareOp::Ew => own.ends_with(&other),
        CompareOp::Gt => order.is_gt(),
        CompareOp::Ge => order.is_ge(),
        CompareOp::Lt => order.is_lt(),
        CompareOp::Le => order.is_le(),
    }
}

pub(crate) fn to_json(value: &CompValue) -> Value {
    match value {
        CompValue::False => false.into(),
        CompValue::True => true.into(),
        CompValue::Null => Value::Null,
        CompValue::Number(number) => number.clone().into(),
        CompValue::Str(text) => text.as_str().into(),
    }
}

/// The sub-attributes that every item which the filter picks has, with their values.
pub(crate) fn equalities(filter: &ValFilter) -> Vec<(&str, &CompValue)> {
    match filter {
        ValFilter::Attr(AttrExp::Comparison(path, CompareOp::Eq, value)) => {
            vec![(&path.name, value)]
        }
        ValFilter::And(all) => all.iter().flat_map(equalities).collect(),
        _ => Vec::new(),
    }
}

fn requires<'a>(filter: &'a filter::Filter, attribute: &str) -> Option<&'a str> {
    let is_it = |path: &AttrPath| match &steps(path)[..] {
        [name] => name.eq_ignore_ascii_case(attribute),
        [name, inner] => name.eq_ignore_ascii_case(attribute) && inner == "value",
        _ => false,
    };
    let value = match filter {
        filter::Filter::And(all) => return all.iter().find_map(|each| requires(each, attribute)),
        filter::Filter::Attr(AttrExp::Comparison(path, CompareOp::Eq, value)) if is_it(path) => {
            value
        }
        filter::Filter::ValuePath(path) if is_it(&path.attr) => {
            let mut all = equalities(&path.filter).into_iter();
            all.find(|(name, _)| *name == "value")?.1
        }
        _ => return None,
    };
    match value {
        CompValue::Str(text) => Some(text),
        _ => None,
    }
}
