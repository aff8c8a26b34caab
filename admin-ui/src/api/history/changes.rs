//! The changes that were made, and undoing one.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::{
    action::{Action, ChangeOptions, ChangePayload},
    plans::{Plan, Steps},
};
use crate::api::{DateTime, Id, PageInfo, Pending, Slice, mutate, people::Role, query, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Actor {
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Change")]
pub struct ChangeBrief {
    pub id: Id,
    pub actor: Actor,
    pub undoable: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(variables = "ChangesVariables")]
pub struct Change {
    pub id: Id,
    pub at: DateTime,
    pub actor: Actor,
    pub reason: Option<String>,
    pub plan: Plan,
    pub role: Role,
    pub undone_by: Option<ChangeBrief>,
    pub undoable: bool,
    #[arguments(user: $user, labor: $labor)]
    pub own_steps: Option<Steps>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ChangeConnection", variables = "ChangesVariables")]
pub struct ChangePage {
    pub nodes: Vec<Change>,
    pub page_info: PageInfo,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct ChangeFilter {
    pub user: Option<Id>,
    pub labor: Option<Id>,
    pub from: Option<DateTime>,
    pub until: Option<DateTime>,
    pub actor: Option<String>,
    pub kinds: Option<Vec<String>>,
    pub search: Option<String>,
}

#[derive(QueryVariables)]
pub struct ChangesVariables {
    user: Option<Id>,
    labor: Option<Id>,
    filter: ChangeFilter,
    first: i32,
    skip: i32,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ChangesVariables")]
struct ChangesQuery {
    #[arguments(filter: $filter, first: $first, skip: $skip)]
    changes: Option<ChangePage>,
}

pub fn changes(filter: ChangeFilter, Slice { first, skip }: Slice) -> Pending<ChangePage> {
    let variables = ChangesVariables {
        user: filter.user.clone(),
        labor: filter.labor.clone(),
        filter,
        first,
        skip,
    };
    query(variables, |data: ChangesQuery| data.changes)
}

#[derive(QueryVariables)]
struct ExportChangesVariables {
    filter: ChangeFilter,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query", variables = "ExportChangesVariables")]
struct ExportChangesQuery {
    #[arguments(filter: $filter)]
    export_changes: Option<String>,
}

pub fn export_changes(filter: ChangeFilter) -> Pending<String> {
    query(
        ExportChangesVariables { filter },
        |data: ExportChangesQuery| data.export_changes,
    )
}

#[derive(QueryVariables)]
struct UndoChangeVariables {
    id: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UndoChangeVariables")]
struct UndoChange {
    #[arguments(id: $id, options: $options)]
    undo_change: Option<ChangePayload>,
}

pub fn undo_change(id: Id) -> Action {
    Action::new(move |options| {
        let variables = UndoChangeVariables {
            id: id.clone(),
            options,
        };
        mutate(variables, |data: UndoChange| data.undo_change)
    })
}
