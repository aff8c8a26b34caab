//! Creating, editing and deleting a Labor.

use cynic::{InputObject, QueryFragment, QueryVariables};

use super::labors::Labor;
use crate::api::{
    Id,
    history::{Action, ChangeBrief, ChangeOptions, ChangePayload, Outcome, Plan},
    mutate, schema,
};

#[derive(QueryFragment)]
pub struct LaborPayload {
    plan: Plan,
    change: Option<ChangeBrief>,
    labor: Option<Labor>,
}

impl From<LaborPayload> for Outcome {
    fn from(payload: LaborPayload) -> Self {
        Self {
            labor: payload.labor,
            ..Self::new(payload.plan, payload.change)
        }
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateLaborInput {
    pub database: String,
    pub labor_id: Option<String>,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
}

#[derive(QueryVariables)]
struct CreateLaborVariables {
    input: CreateLaborInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "CreateLaborVariables")]
struct CreateLabor {
    #[arguments(input: $input, options: $options)]
    create_labor: Option<LaborPayload>,
}

pub fn create_labor(input: CreateLaborInput) -> Action {
    Action::new(move |options| {
        let variables = CreateLaborVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: CreateLabor| data.create_labor)
    })
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct UpdateLaborInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub labor_id: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub phone: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub job_title: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub craft: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub repair_center: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub active: Option<bool>,
}

#[derive(QueryVariables)]
struct UpdateLaborVariables {
    id: Id,
    input: UpdateLaborInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateLaborVariables")]
struct UpdateLabor {
    #[arguments(id: $id, input: $input, options: $options)]
    update_labor: Option<LaborPayload>,
}

pub fn update_labor(id: Id, input: UpdateLaborInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateLaborVariables {
            id: id.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateLabor| data.update_labor)
    })
}

#[derive(QueryVariables)]
struct DeleteLaborVariables {
    id: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "DeleteLaborVariables")]
struct DeleteLabor {
    #[arguments(id: $id, options: $options)]
    delete_labor: Option<ChangePayload>,
}

pub fn delete_labor(id: Id) -> Action {
    Action::new(move |options| {
        let variables = DeleteLaborVariables {
            id: id.clone(),
            options,
        };
        mutate(variables, |data: DeleteLabor| data.delete_labor)
    })
}
