//! Applications, sign-ups and notifications.

use cynic::{InputObject, QueryFragment};

use super::{Database, DateTime, Id, Labor, LinkState, schema};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Application {
    pub id: Id,
    pub name: String,
    pub client_id: String,
    pub enabled: bool,
    pub redirect_uris: Vec<String>,
    pub start_url: Option<String>,
    pub databases: Vec<Database>,
    pub reads_directory: bool,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CreateApplicationInput {
    pub name: String,
    pub redirect_uris: Vec<String>,
    pub reads_directory: bool,
    pub start_url: Option<String>,
    pub databases: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct UpdateApplicationInput {
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub enabled: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub redirect_uris: Option<Vec<String>>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub reads_directory: Option<bool>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub start_url: Option<String>,
    #[cynic(skip_serializing_if = "Option::is_none")]
    pub databases: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserConnection")]
pub struct SignUps {
    pub nodes: Vec<SignUp>,
    pub total_count: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "User")]
pub struct SignUp {
    pub id: Id,
    pub member_id: i32,
    pub name: String,
    pub email: Option<String>,
    pub containers: Vec<Asked>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainer")]
pub struct Asked {
    pub database: Database,
    pub resource: Suggestions,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "UserContainerResource")]
pub struct Suggestions {
    pub state: LinkState,
    pub suggested_labors: Option<Vec<Labor>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct SignUpDoor {
    pub key: String,
    pub name: String,
    pub open_for_sign_up: Option<bool>,
}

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
    pub from: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct MailServerInput {
    pub host: String,
    pub port: i32,
    pub tls: bool,
    pub username: Option<String>,
    pub password: Option<String>,
    pub from: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Recipient {
    pub id: Id,
    pub address: String,
    pub hears_cases: bool,
    pub hears_sign_ups: bool,
    pub hears_mappings: bool,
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

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Delivery {
    pub id: Id,
    pub event: String,
    pub address: String,
    pub attempts: i32,
    pub next_attempt_at: Option<DateTime>,
    pub last_error: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct TestDelivery {
    pub failure: Option<String>,
}
