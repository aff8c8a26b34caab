//! IDs: opaque, and unique across types.

use async_graphql::ID;
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use rules::{DatabaseKey, LaborKey, MemberId, Problem, ProviderKey};

use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Id {
    User(MemberId),
    Container(MemberId, DatabaseKey),
    Resource(MemberId, DatabaseKey),
    Login(ProviderKey, String),
    Labor(LaborKey),
    Database(DatabaseKey),
    Provider(ProviderKey),
    Settings,
    Change(i64),
    Case(i64),
    ApiToken(i64),
    Application(String),
    Recipient(i64),
    Delivery(i64),
}

pub fn encode(text: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(text)
}

pub fn decode(text: &str) -> Option<String> {
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(text).ok()?;
    let decoded = String::from_utf8(bytes).ok()?;
    if decoded.contains('\0') {
        return None;
    }
    Some(decoded)
}

impl From<Id> for ID {
    fn from(id: Id) -> Self {
        let text = match id {
            Id::User(member) => format!("User:{member}"),
            Id::Container(member, database) => format!("UserContainer:{member}:{database}"),
            Id::Resource(member, database) => format!("UserContainerResource:{member}:{database}"),
            Id::Login(provider, subject) => format!("ExternalLogin:{provider}:{subject}"),
            Id::Labor(labor) => format!("Labor:{}:{}", labor.database, labor.pk),
            Id::Database(key) => format!("Database:{key}"),
            Id::Provider(key) => format!("Provider:{key}"),
            Id::Settings => "Settings:".to_owned(),
            Id::Change(id) => format!("Change:{id}"),
            Id::Application(id) => format!("Application:{id}"),
            Id::Recipient(id) => format!("Recipient:{id}"),
            Id::Delivery(id) => format!("Delivery:{id}"),
            Id::Case(id) => format!("Case:{id}"),
            Id::ApiToken(id) => format!("ApiToken:{id}"),
        };
        Self(encode(&text))
    }
}

impl Id {
    pub fn parse(id: &ID) -> Option<Self> {
        let text = decode(id)?;
        let (kind, rest) = text.split_once(':')?;
        let (first, second) = rest.split_once(':').unwrap_or((rest, ""));
        let number = || first.parse().ok();
        let parsed = match kind {
            "User" => Self::User(MemberId(number()?)),
            "UserContainer" => Self::Container(MemberId(number()?), second.into()),
            "UserContainerResource" => Self::Resource(MemberId(number()?), second.into()),
            "ExternalLogin" => Self::Login(first.into(), second.to_owned()),
            "Labor" => Self::Labor(LaborKey {
                database: first.into(),
                pk: second.parse().ok()?,
            }),
            "Database" => Self::Database(first.into()),
            "Provider" => Self::Provider(first.into()),
            "Settings" => Self::Settings,
            "Change" => Self::Change(number()?),
            "Application" => Self::Application(first.to_owned()),
            "Recipient" => Self::Recipient(number()?),
            "Delivery" => Self::Delivery(number()?),
            "Case" => Self::Case(number()?),
            "ApiToken" => Self::ApiToken(number()?),
            _ => return None,
        };
        Some(parsed)
    }
}

fn not_the_id_of(noun: &str, field: &str) -> Error {
    let message = format!("That is not the id of {noun}.");
    Problem::invalid(message).at(field).into()
}

pub fn user(id: &ID, field: &str) -> Result<MemberId> {
    match Id::parse(id) {
        Some(Id::User(key)) => Ok(key),
        _ => Err(not_the_id_of("a User", field)),
    }
}

pub fn labor(id: &ID, field: &str) -> Result<LaborKey> {
    match Id::parse(id) {
        Some(Id::Labor(key)) => Ok(key),
        _ => Err(not_the_id_of("a Labor", field)),
    }
}

pub fn change(id: &ID, field: &str) -> Result<i64> {
    match Id::parse(id) {
        Some(Id::Change(key)) => Ok(key),
        _ => Err(not_the_id_of("a change", field)),
    }
}

pub fn case(id: &ID, field: &str) -> Result<i64> {
    match Id::parse(id) {
        Some(Id::Case(key)) => Ok(key),
        _ => Err(not_the_id_of("a case", field)),
    }
}

pub fn api_token(id: &ID, field: &str) -> Result<i64> {
    match Id::parse(id) {
        Some(Id::ApiToken(key)) => Ok(key),
        _ => Err(not_the_id_of("an API token", field)),
    }
}

pub fn application(id: &ID, field: &str) -> Result<String> {
    match Id::parse(id) {
        Some(Id::Application(key)) => Ok(key),
        _ => Err(not_the_id_of("an application", field)),
    }
}

pub fn recipient(id: &ID, field: &str) -> Result<i64> {
    match Id::parse(id) {
        Some(Id::Recipient(key)) => Ok(key),
        _ => Err(not_the_id_of("a recipient", field)),
    }
}

pub fn delivery(id: &ID, field: &str) -> Result<i64> {
    match Id::parse(id) {
        Some(Id::Delivery(key)) => Ok(key),
        _ => Err(not_the_id_of("a delivery", field)),
    }
}

pub fn optional_labor(id: Option<&ID>, field: &str) -> Result<Option<LaborKey>> {
    id.map(|id| labor(id, field)).transpose()
}

pub fn labors(ids: &[ID], field: &str) -> Result<Vec<LaborKey>> {
    ids.iter().map(|id| labor(id, field)).collect()
}
