//! The frontends that send people here to sign in.

use cynic::{InputObject, QueryFragment, QueryVariables};

use crate::api::{
    Id, Pending,
    databases::Database,
    history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    mutate, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Application {
    pub id: Id,
    pub name: String,
    pub client_id: String,
    pub enabled: bool,
    pub confidential: bool,
    pub redirect_uris: Vec<String>,
    pub start_url: Option<String>,
    pub databases: Vec<Database>,
    pub reads_directory: bool,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct ApplicationsQuery {
    applications: Option<Vec<Application>>,
}

pub fn applications() -> Pending<Vec<Application>> {
    query((), |data: ApplicationsQuery| data.applications)
}

#[derive(QueryFragment)]
struct ApplicationPayload {
    plan: Plan,
    change: Option<ChangeBrief>,
    application: Option<Application>,
    client_secret: Option<String>,
}

impl From<ApplicationPayload> for Outcome {
    fn from(payload: ApplicationPayload) -> Self {
        let client_id = payload.application.map(|own| own.client_id);
        Self {
            client_credentials: client_id.zip(payload.client_secret),
            ..Self::new(payload.plan, payload.change)
        }
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateApplicationInput {
    pub name: String,
    pub redirect_uris: Vec<String>,
    pub reads_directory: bool,
    pub start_url: Option<String>,
    pub databases: Option<Vec<String>>,
    pub confidential: Option<bool>,
}

#[derive(QueryVariables)]
struct CreateApplicationVariables {
    input: CreateApplicationInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "CreateApplicationVariables")]
struct CreateApplication {
    #[arguments(input: $input, options: $options)]
    create_application: Option<ApplicationPayload>,
}

pub fn create_application(input: CreateApplicationInput) -> Action {
    Action::new(move |options| {
        let variables = CreateApplicationVariables {
            input: input.clone(),
            options,
        };
        mutate(variables, |data: CreateApplication| data.create_application)
    })
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct UpdateApplicationInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub enabled: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub confidential: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub redirect_uris: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub reads_directory: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub start_url: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub databases: Option<Vec<String>>,
}

#[derive(QueryVariables)]
struct UpdateApplicationVariables {
    id: Id,
    input: UpdateApplicationInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateApplicationVariables")]
struct UpdateApplication {
    #[arguments(id: $id, input: $input, options: $options)]
    update_application: Option<ApplicationPayload>,
}

pub fn update_application(id: Id, input: UpdateApplicationInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateApplicationVariables {
            id: id.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateApplication| data.update_application)
    })
}

#[derive(QueryVariables)]
struct ReplaceClientSecretVariables {
    id: Id,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ReplaceClientSecretVariables")]
struct ReplaceClientSecret {
    #[arguments(id: $id, options: $options)]
    replace_client_secret: Option<ApplicationPayload>,
}

pub fn replace_client_secret(id: Id) -> Action {
    Action::new(move |options| {
        let variables = ReplaceClientSecretVariables {
            id: id.clone(),
            options,
        };
        mutate(variables, |data: ReplaceClientSecret| {
            data.replace_client_secret
        })
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation")]
struct RotateSigningKey {
    rotate_signing_key: Option<String>,
}

pub fn rotate_signing_key() -> Pending<String> {
    mutate((), |data: RotateSigningKey| data.rotate_signing_key)
}
