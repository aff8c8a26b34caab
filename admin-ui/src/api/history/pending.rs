//! Changes that wait for a database, and those that were never made.

use cynic::{QueryFragment, QueryVariables};

use super::{changes::Actor, plans::Plan};
use crate::api::{DateTime, Id, Pending, mutate, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct PendingChange {
    pub id: Id,
    pub at: DateTime,
    pub actor: Actor,
    pub plan: Plan,
    pub waits_for: Vec<Hindrance>,
    pub abandoned_by: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Hindrance {
    pub cause: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct PendingChangesQuery {
    pending_changes: Option<Vec<PendingChange>>,
}

pub fn pending_changes() -> Pending<Vec<PendingChange>> {
    query((), |data: PendingChangesQuery| data.pending_changes)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DroppedChange {
    pub at: DateTime,
    pub actor: Actor,
    pub plan: Plan,
    pub cause: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct DroppedChangesQuery {
    dropped_changes: Option<Vec<DroppedChange>>,
}

pub fn dropped_changes() -> Pending<Vec<DroppedChange>> {
    query((), |data: DroppedChangesQuery| data.dropped_changes)
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "AbandonPayload")]
pub struct Abandoned {
    pub ended: bool,
}

#[derive(QueryVariables)]
struct AbandonChangeVariables {
    id: Id,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "AbandonChangeVariables")]
struct AbandonChange {
    #[arguments(id: $id)]
    abandon_change: Option<Abandoned>,
}

pub fn abandon_change(id: Id) -> Pending<Abandoned> {
    let variables = AbandonChangeVariables { id };
    mutate(variables, |data: AbandonChange| data.abandon_change)
}
