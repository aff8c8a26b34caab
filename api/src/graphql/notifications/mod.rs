//! Who is told of what.

pub mod mutations;

use async_graphql::{Context, ID, Object, SimpleObject};

use super::{context::caller, id::Id};
use crate::{
    Error, Result,
    access::Admin,
    outbox::{MailOAuth, MailSettings},
    store::{self, Time},
};

struct Notifications(Admin);

/// Who is told of new cases, sign-ups and changed mappings. Only an edit of a recipient is in the history.
#[Object]
impl Notifications {
    /// Null until one is set up.
    async fn mail_server(&self) -> Result<Option<MailServer>> {
        Ok(self.0.mail_settings()?.map(Into::into))
    }

    /// Email addresses and webhooks.
    async fn recipients(&self) -> Result<Vec<Recipient>> {
        let recipients = self.0.recipients().await?;
        Ok(recipients.into_iter().map(Recipient::from).collect())
    }

    /// The newest hundred that have failed at least once, and are not delivered yet.
    async fn failed_deliveries(&self) -> Result<Vec<Delivery>> {
        let deliveries = self.0.failed_deliveries().await?;
        deliveries.into_iter().map(Delivery::try_from).collect()
    }
}

/// The SMTP server that mail goes through. Its password is never returned.
#[derive(SimpleObject)]
struct MailServer {
    /// Its name or address.
    host: String,
    /// Its port.
    port: u16,
    /// STARTTLS, or on port 465 TLS from the start.
    tls: bool,
    /// Null if it needs no sign-in.
    username: Option<String>,
    /// Null unless it is signed in to with XOAUTH2.
    oauth: Option<MailServerOAuth>,
    /// Whom mail comes from.
    from: String,
}

/// How LaborLink gets the mail server's tokens. The client secret is never returned.
#[derive(SimpleObject)]
#[graphql(name = "MailOAuth")]
struct MailServerOAuth {
    /// Where it asks for them.
    token_url: String,
    /// LaborLink's name there.
    client_id: String,
    /// What it asks for.
    scope: String,
}

impl From<MailOAuth> for MailServerOAuth {
    fn from(oauth: MailOAuth) -> Self {
        Self {
            token_url: oauth.token_url,
            client_id: oauth.client_id,
            scope: oauth.scope,
        }
    }
}

impl From<MailSettings> for MailServer {
    fn from(settings: MailSettings) -> Self {
        Self {
            host: settings.host,
            port: settings.port,
            tls: settings.tls,
            username: settings.username,
            oauth: settings.oauth.map(Into::into),
            from: settings.from,
        }
    }
}

/// Someone to tell.
#[derive(SimpleObject)]
struct Recipient {
    /// Opaque.
    id: ID,
    /// An email address, or a webhook's URL.
    address: String,
    /// Whether they hear of new cases.
    hears_cases: bool,
    /// Whether they hear of sign-ups.
    hears_sign_ups: bool,
    /// Whether they hear of changed mappings.
    hears_mappings: bool,
}

impl From<rules::Recipient> for Recipient {
    fn from(row: rules::Recipient) -> Self {
        Self {
            id: Id::Recipient(row.id).into(),
            address: row.address,
            hears_cases: row.cases,
            hears_sign_ups: row.sign_ups,
            hears_mappings: row.links,
        }
    }
}

/// One message to one address.
#[derive(SimpleObject)]
struct Delivery {
    /// Opaque.
    id: ID,
    /// Such as `case.opened`.
    event: String,
    /// An email address, or a webhook's URL.
    address: String,
    /// When the event happened.
    created_at: Time,
    /// How often it has been tried.
    attempts: i64,
    /// Null once it has been given up.
    next_attempt_at: Option<Time>,
    /// Why the last try failed.
    last_error: String,
}

impl TryFrom<store::Delivery> for Delivery {
    type Error = Error;

    fn try_from(row: store::Delivery) -> Result<Self> {
        let event: serde_json::Value = serde_json::from_str(&row.event)?;
        Ok(Self {
            id: Id::Delivery(row.id).into(),
            event: event["type"].as_str().unwrap_or_default().to_owned(),
            address: row.address,
            created_at: row.created_at,
            attempts: row.attempts,
            next_attempt_at: row.due_at,
            last_error: row.last_error.unwrap_or_default(),
        })
    }
}

#[derive(Default)]
pub struct NotificationQueries;

#[Object]
impl NotificationQueries {
    /// The mail server, the recipients, and what could not be delivered.
    async fn notifications(&self, ctx: &Context<'_>) -> Result<Option<Notifications>> {
        Ok(Some(Notifications(caller(ctx).admin()?)))
    }
}
