//! A User or a Group, as it was sent.

use std::collections::HashSet;

use scim_v2::schema_urns;
use serde_json::{Value, json};

use crate::{
    Error, Object,
    attributes::{self, get, items, take, text},
    patch,
};

/// The most characters in a name or an `externalId`, which are indexed.
const MAX_KEY: usize = 512;

/// A password is never stored. The rest is the server's to say.
const NEVER_KEPT: [&str; 4] = ["password", "id", "meta", "groups"];

/// A resource type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A person.
    User,
    /// A list of people.
    Group,
}

impl Kind {
    /// Both, in the order in which a search of everything lists them.
    pub const ALL: [Self; 2] = [Self::User, Self::Group];

    /// As `meta.resourceType` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::User => "User",
            Self::Group => "Group",
        }
    }

    /// The part of the URL under which they are.
    pub fn endpoint(self) -> &'static str {
        match self {
            Self::User => "Users",
            Self::Group => "Groups",
        }
    }

    /// The one attribute that each must have, and that no two share.
    pub fn name_attribute(self) -> &'static str {
        match self {
            Self::User => "userName",
            Self::Group => "displayName",
        }
    }

    pub(crate) fn schema(self) -> &'static str {
        match self {
            Self::User => schema_urns::USER,
            Self::Group => schema_urns::GROUP,
        }
    }
}

/// One that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Resource {
    kind: Kind,
    attributes: Object,
}

/// One of a group's members.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// The `id` of a resource, which need not exist.
    pub id: String,
    /// All that was sent of it.
    pub sent: Value,
}

impl Resource {
    /// From the body of a POST or a PUT.
    pub fn new(kind: Kind, mut attributes: Object) -> Result<Self, Error> {
        attributes.retain(|name, _| !attributes::is_one_of(name, &NEVER_KEPT));
        mend_booleans(&mut attributes);
        name_schemas(kind, &mut attributes);

        let name = kind.name_attribute();
        if text(&attributes, name).is_none_or(|name| name.trim().is_empty()) {
            return Err(Error::invalid_value(format!(
                "A {} needs a {name}.",
                kind.name()
            )));
        }
        for name in [name, "externalId"] {
            if let Some(value) = get(&attributes, name) {
                must_be_a_key(name, value)?;
            }
        }
        if get(&attributes, "active").is_some_and(|active| !active.is_boolean()) {
            return Err(Error::invalid_value(
                "The attribute active is neither true nor false.",
            ));
        }
        if kind == Kind::Group {
            for member in get(&attributes, "members").map_or(&[][..], items) {
                let id = member.as_object().and_then(|member| get(member, "value"));
                must_be_a_key("value of a member", id.unwrap_or(&Value::Null))?;
            }
        }
        Ok(Self { kind, attributes })
    }

    /// From what [`Self::attributes`] gave.
    pub fn stored(kind: Kind, attributes: Object) -> Self {
        Self { kind, attributes }
    }

    /// With all of a PATCH applied. If any of it fails, none is.
    pub fn patched(&self, request: &Object) -> Result<Self, Error> {
        let mut attributes = self.attributes.clone();
        patch::apply(&mut attributes, request)?;

        let name = self.kind.name_attribute();
        if get(&attributes, name).is_none() {
            return Err(Error::mutability(format!("The {name} cannot be removed.")));
        }
        Self::new(self.kind, attributes)
    }

    /// Whether it is a User or a Group.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// All of it, but for `id` and `meta`.
    pub fn attributes(&self) -> &Object {
        &self.attributes
    }

    /// A User's `userName`, or a Group's `displayName`.
    pub fn name(&self) -> &str {
        text(&self.attributes, self.kind.name_attribute()).unwrap_or_default()
    }

    /// The client's own ID for it. None if it is blank.
    pub fn external_id(&self) -> Option<&str> {
        text(&self.attributes, "externalId").filter(|id| !id.trim().is_empty())
    }

    /// None if it does not say.
    pub fn active(&self) -> Option<bool> {
        get(&self.attributes, "active")?.as_bool()
    }

    /// What a person is called: the `displayName`, or else from the parts of `name`.
    pub fn full_name(&self) -> Option<String> {
        let name = get(&self.attributes, "name").and_then(Value::as_object);
        let part = |part| name.and_then(|name| filled(name, part));
        let parts = part("givenName").zip(part("familyName"));
        let whole = filled(&self.attributes, "displayName").map(str::to_owned);
        whole
            .or_else(|| parts.map(|(given, family)| format!("{given} {family}")))
            .or_else(|| part("formatted").map(str::to_owned))
    }

    /// A person's addresses: the primary one first, then those for work.
    pub fn emails(&self) -> Vec<&str> {
        let all = get(&self.attributes, "emails").map_or(&[][..], items);
        let mut all: Vec<&Object> = all.iter().filter_map(Value::as_object).collect();
        all.sort_by_key(|email| {
            let is_primary = get(email, "primary") == Some(&Value::Bool(true));
            (!is_primary, text(email, "type") != Some("work"))
        });
        all.into_iter()
            .filter_map(|email| filled(email, "value"))
            .collect()
    }

    /// From the enterprise extension.
    pub fn employee_number(&self) -> Option<String> {
        let extension = get(&self.attributes, schema_urns::ENTERPRISE_USER)?.as_object()?;
        match get(extension, "employeeNumber")? {
            Value::String(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// Takes a group's members out, each once. There can be very many, so they are stored apart.
    pub fn take_members(&mut self) -> Vec<Member> {
        if self.kind != Kind::Group {
            return Vec::new();
        }
        let all = take(&mut self.attributes, "members").unwrap_or_default();
        let mut seen = HashSet::new();
        let member = |sent: &Value| {
            let id = text(sent.as_object()?, "value")?.to_owned();
            let sent = sent.clone();
            seen.insert(id.clone()).then_some(Member { id, sent })
        };
        items(&all).iter().filter_map(member).collect()
    }

    /// Puts them back.
    pub fn put_members(&mut self, members: Vec<Member>) {
        let members = members.into_iter().map(|member| member.sent).collect();
        self.attributes
            .insert("members".to_owned(), Value::Array(members));
    }

    /// As a response has it. `base` is the URL of the service, and the times are RFC 3339.
    pub fn served(self, base: &str, id: &str, created: &str, modified: &str) -> Object {
        let meta = json!({
            "resourceType": self.kind.name(),
            "created": created,
            "lastModified": modified,
            "location": format!("{base}/{}/{id}", self.kind.endpoint()),
        });
        let mut attributes = self.attributes;
        attributes.insert("id".to_owned(), id.into());
        attributes.insert("meta".to_owned(), meta);
        attributes
    }
}

fn filled<'a>(object: &'a Object, name: &str) -> Option<&'a str> {
    text(object, name)
        .map(str::trim)
        .filter(|text| !text.is_empty())
}

fn must_be_a_key(name: &str, value: &Value) -> Result<(), Error> {
    let fault = match value.as_str() {
        None => "must be text".to_owned(),
        Some(text) if text.chars().any(char::is_control) => {
            "has a control character in it".to_owned()
        }
        Some(text) if text.chars().count() > MAX_KEY => {
            format!("has more than {MAX_KEY} characters")
        }
        Some(_) => return Ok(()),
    };
    Err(Error::invalid_value(format!("The {name} {fault}.")))
}

/// Entra sends `"False"`.
fn mend_booleans(object: &mut Object) {
    for (name, value) in object {
        match value {
            Value::String(text) if attributes::is_one_of(name, &["active", "primary"]) => {
                if let Ok(flag) = text.to_ascii_lowercase().parse() {
                    *value = Value::Bool(flag);
                }
            }
            Value::Array(items) => items
                .iter_mut()
                .filter_map(Value::as_object_mut)
                .for_each(mend_booleans),
            _ => {}
        }
    }
}

/// Those that were sent, with the resource's own and any extension that a PATCH has added.
fn name_schemas(kind: Kind, attributes: &mut Object) {
    let sent = take(attributes, "schemas").unwrap_or_default();
    let mut schemas: Vec<&str> = items(&sent).iter().filter_map(Value::as_str).collect();
    let extensions = attributes.keys().filter(|name| name.starts_with("urn:"));
    for schema in std::iter::once(kind.schema()).chain(extensions.map(String::as_str)) {
        if !attributes::is_one_of(schema, &schemas) {
            schemas.push(schema);
        }
    }
    let schemas = json!(schemas);
    attributes.insert("schemas".to_owned(), schemas);
}
