//! The mail server, who is told what, and deliveries that failed.

use cynic::{InputObject, QueryFragment, QueryVariables};

use crate::api::{
    DateTime, Id, Pending,
    history::{Action, ChangeOptions, ChangePayload},
    mutate, query, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Notifications {
    pub mail_server: Option<MailServer>,
    pub recipients: Vec<Recipient>,
    pub failed_deliveries: Vec<Delivery>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct MailServer {
    pub host: String,
    pub port: i32,
    pub tls: bool,
    pub username: Option<String>,
    pub oauth: Option<MailOAuth>,
    pub from: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct MailOAuth {
    pub token_url: String,
    pub client_id: String,
    pub scope: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Recipient {
    pub id: Id,
    pub address: String,
    pub hears_cases: bool,
    pub hears_sign_ups: bool,
    pub hears_mappings: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Delivery {
    pub id: Id,
    pub event: String,
    pub address: String,
    pub attempts: i32,
    pub next_attempt_at: Option<DateTime>,
    pub last_error: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct NotificationsQuery {
    notifications: Option<Notifications>,
}

pub fn notifications() -> Pending<Notifications> {
    query((), |data: NotificationsQuery| data.notifications)
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MailServerInput {
    pub host: String,
    pub port: i32,
    pub tls: bool,
    pub username: Option<String>,
    pub password: Option<String>,
    pub oauth: Option<MailOAuthInput>,
    pub from: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MailOAuthInput {
    pub token_url: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    pub scope: String,
}

#[derive(QueryVariables)]
struct SetMailServerVariables {
    input: Option<MailServerInput>,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "SetMailServerVariables")]
struct SetMailServer {
    #[arguments(input: $input)]
    set_mail_server: Option<Notifications>,
}

pub fn set_mail_server(input: Option<MailServerInput>) -> Pending<Notifications> {
    let variables = SetMailServerVariables { input };
    mutate(variables, |data: SetMailServer| data.set_mail_server)
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct RecipientInput {
    pub address: String,
    pub cases: bool,
    pub sign_ups: bool,
    pub mappings: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct NewRecipient {
    pub secret: Option<String>,
}

#[derive(QueryVariables)]
struct AddRecipientVariables {
    input: RecipientInput,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "AddRecipientVariables")]
struct AddRecipient {
    #[arguments(input: $input)]
    add_recipient: Option<NewRecipient>,
}

pub fn add_recipient(input: RecipientInput) -> Pending<NewRecipient> {
    let variables = AddRecipientVariables { input };
    mutate(variables, |data: AddRecipient| data.add_recipient)
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct UpdateRecipientInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub cases: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub sign_ups: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub mappings: Option<bool>,
}

#[derive(QueryVariables)]
struct UpdateRecipientVariables {
    id: Id,
    input: UpdateRecipientInput,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "UpdateRecipientVariables")]
struct UpdateRecipient {
    #[arguments(id: $id, input: $input, options: $options)]
    update_recipient: Option<ChangePayload>,
}

pub fn update_recipient(id: Id, input: UpdateRecipientInput) -> Action {
    Action::new(move |options| {
        let variables = UpdateRecipientVariables {
            id: id.clone(),
            input: input.clone(),
            options,
        };
        mutate(variables, |data: UpdateRecipient| data.update_recipient)
    })
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct TestDelivery {
    pub failure: Option<String>,
}

#[derive(QueryVariables)]
struct IdVariables {
    id: Id,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "IdVariables")]
struct RemoveRecipient {
    #[arguments(id: $id)]
    remove_recipient: Option<Notifications>,
}

pub fn remove_recipient(id: Id) -> Pending<Notifications> {
    mutate(IdVariables { id }, |data: RemoveRecipient| {
        data.remove_recipient
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "IdVariables")]
struct SendTest {
    #[arguments(id: $id)]
    send_test_notification: Option<TestDelivery>,
}

pub fn send_test(id: Id) -> Pending<TestDelivery> {
    mutate(IdVariables { id }, |data: SendTest| {
        data.send_test_notification
    })
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "IdVariables")]
struct RetryDelivery {
    #[arguments(id: $id)]
    retry_delivery: Option<Notifications>,
}

pub fn retry_delivery(id: Id) -> Pending<Notifications> {
    mutate(IdVariables { id }, |data: RetryDelivery| {
        data.retry_delivery
    })
}
