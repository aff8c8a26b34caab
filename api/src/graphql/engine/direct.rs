//! "Who is this, and which Labor are they where?", answered without the resolvers.
//!
//! Frontends ask this all day, and a future for each field cost more than its SQL did. So a proven query for
//! plain fields of `me` or `user(by: {memberId})` is compiled to functions that pick from one loaded [`Person`].
//! It reads through the same handles. Whatever else a query has in it, and any failure, is the resolvers'.

use async_graphql::{
    ID, InputType, Name, Value, Variables,
    indexmap::IndexMap,
    parser::types::{Field, OperationDefinition, Selection, SelectionSet},
};
use async_graphql_value::Value as Written;
use rules::{Database, Labor, MemberId};

use crate::{
    access::{Caller, Holding, Person},
    graphql::{container::LinkState, database::DatabasePurpose, id::Id},
};

type Pick<T> = Box<dyn Fn(&T) -> Value + Send + Sync>;

pub struct Direct {
    key: Name,
    /// None for `me`.
    member_id: Option<Written>,
    user: Pick<Person>,
}

impl Direct {
    /// Only for an operation that has passed validation.
    pub fn compile(operation: &OperationDefinition) -> Option<Self> {
        let [root] = plain_fields(&operation.selection_set.node)?[..] else { return None };
        let member_id = match (root.name.node.as_str(), root.get_argument("by").map(|by| &by.node)) {
            ("me", _) => None,
            ("user", Some(Written::Object(by))) => Some(by.get("memberId")?.clone()),
            _ => return None,
        };
        Some(Self { key: root.response_key().node.clone(), member_id, user: object(root, "User", user)? })
    }

    /// The response's `data`.
    pub async fn answer(&self, caller: &Caller, variables: &Variables) -> Option<Value> {
        let person = match &self.member_id {
            None => caller.records().ok()?.person(caller.actor().ok()?.member_id?).await,
            Some(written) => {
                let given = written.clone().into_const_with(|name| variables.get(&name).cloned().ok_or(()));
                let member = MemberId(i64::parse(given.ok()).ok()?);
                caller.reader().ok()?.person(member).await
            }
        };
        let user = match person.ok()? {
            Some(person) if person.places.iter().any(|(_, held)| matches!(held, Holding::Unavailable(_))) => {
                return None;
            }
            Some(person) => (self.user)(&person),
            None => Value::Null,
        };
        Some(Value::Object([(self.key.clone(), user)].into()))
    }
}

fn user(field: &Field) -> Option<Pick<Person>> {
    Some(match field.name.node.as_str() {
        "id" => scalar(|it: &Person| ID::from(Id::User(it.user.member_id))),
        "userGuid" => scalar(|it: &Person| it.user.user_guid.to_string()),
        "memberId" => scalar(|it: &Person| it.user.member_id.0),
        "name" => scalar(|it: &Person| it.user.name.clone()),
        "email" => scalar(|it: &Person| it.user.email.clone()),
        "active" => scalar(|it: &Person| it.user.active),
        "containers" => {
            let each = object(field, "UserContainer", container)?;
            Box::new(move |it| Value::List(it.places.iter().map(&each).collect()))
        }
        _ => return None,
    })
}

fn container(field: &Field) -> Option<Pick<(Database, Holding)>> {
    Some(match field.name.node.as_str() {
        "database" => {
            let pick = object(field, "Database", database)?;
            Box::new(move |(it, _)| pick(it))
        }
        "resource" => {
            let pick = object(field, "UserContainerResource", resource)?;
            Box::new(move |(_, it)| pick(it))
        }
        _ => return None,
    })
}

fn database(field: &Field) -> Option<Pick<Database>> {
    Some(match field.name.node.as_str() {
        "id" => scalar(|it: &Database| ID::from(Id::Database(it.key.clone()))),
        "key" => scalar(|it: &Database| it.key.to_string()),
        "name" => scalar(|it: &Database| it.name.clone()),
        "purpose" => scalar(|it: &Database| DatabasePurpose::from(it.purpose)),
        _ => return None,
    })
}

fn resource(field: &Field) -> Option<Pick<Holding>> {
    Some(match field.name.node.as_str() {
        "state" => scalar(|it: &Holding| LinkState::from(it)),
        "labor" => {
            let pick = object(field, "Labor", labor)?;
            Box::new(move |it| if let Holding::Labor(labor) = it { pick(labor) } else { Value::Null })
        }
        _ => return None,
    })
}

fn labor(field: &Field) -> Option<Pick<Labor>> {
    Some(match field.name.node.as_str() {
        "id" => scalar(|it: &Labor| ID::from(Id::Labor(it.key()))),
        "laborPk" => scalar(|it: &Labor| it.labor_pk),
        "laborId" => scalar(|it: &Labor| it.labor_id.to_string()),
        "name" => scalar(|it: &Labor| it.name.clone()),
        "email" => scalar(|it: &Labor| it.email.clone()),
        "phone" => scalar(|it: &Labor| it.phone.clone()),
        "jobTitle" => scalar(|it: &Labor| it.job_title.clone()),
        "craft" => scalar(|it: &Labor| it.craft.clone()),
        "repairCenter" => scalar(|it: &Labor| it.repair_center.clone()),
        "active" => scalar(|it: &Labor| it.active),
        _ => return None,
    })
}

fn scalar<T, S: InputType>(read: impl Fn(&T) -> S + Send + Sync + 'static) -> Pick<T> {
    Box::new(move |it| read(it).to_value())
}

fn object<T: 'static>(
    parent: &Field,
    type_name: &'static str,
    known: fn(&Field) -> Option<Pick<T>>,
) -> Option<Pick<T>> {
    let mut picks = IndexMap::new();
    for field in plain_fields(&parent.selection_set.node)? {
        let pick = match field.name.node.as_str() {
            "__typename" => scalar(move |_| type_name.to_owned()),
            _ => known(field)?,
        };
        // Two selections under one key would have to be merged.
        if picks.insert(field.response_key().node.clone(), pick).is_some() {
            return None;
        }
    }
    Some(Box::new(move |it| Value::Object(picks.iter().map(|(key, pick)| (key.clone(), pick(it))).collect())))
}

/// None if there is a fragment or a directive among them.
fn plain_fields(selections: &SelectionSet) -> Option<Vec<&Field>> {
    let fields = selections.items.iter().map(|selection| match &selection.node {
        Selection::Field(field) if field.node.directives.is_empty() => Some(&field.node),
        _ => None,
    });
    fields.collect()
}
