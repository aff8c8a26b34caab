//! Who is told of what.

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};

use super::{
    context::caller,
    id::{self, Id},
};
use crate::{
    Result,
    access::Admin,
    outbox::MailSettings,
    store::{self, Time},
};

struct Notifications(Admin);

/// Who is told of new cases, sign-ups and changed mappings. None of this is in the history.
#[Object]
impl Notifications {
    /// Null until one is set up.
    async fn mail_server(&self) -> Result<Option<MailServer>> {
        Ok(self.0.mail_settings()?.map(
            |MailSettings {
                 host,
                 port,
                 tls,
                 username,
                 from,
                 ..
             }| MailServer {
                host,
                port,
                tls,
                username,
                from,
            },
        ))
    }

    /// Email addresses and webhooks.
    async fn recipients(&self) -> Result<Vec<Recipient>> {
        Ok(self
            .0
            .recipients()
            .await?
            .into_iter()
            .map(Recipient::from)
            .collect())
    }

    /// The newest hundred that have failed at least once, and are not delivered yet.
    async fn failed_deliveries(&self) -> Result<Vec<Delivery>> {
        let delivery = |row: store::Delivery| {
            Ok(Delivery {
                id: Id::Delivery(row.id).into(),
                event: serde_json::from_str::<serde_json::Value>(&row.event)?["type"]
                    .as_str()
                    .unwrap_or_default()
                    .to_owned(),
                address: row.address,
                created_at: row.created_at,
                attempts: row.attempts,
                next_attempt_at: row.due_at,
                last_error: row.last_error.unwrap_or_default(),
            })
        };
        self.0
            .failed_deliveries()
            .await?
            .into_iter()
            .map(delivery)
            .collect()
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
    /// Whom mail comes from.
    from: String,
}

/// An SMTP server.
#[derive(InputObject)]
struct MailServerInput {
    /// Its name or address.
    host: String,
    /// Its port.
    #[graphql(default = 587)]
    port: u16,
    /// STARTTLS, or on port 465 TLS from the start.
    #[graphql(default = true)]
    tls: bool,
    /// Left out if it needs no sign-in.
    username: Option<String>,
    /// Left out: the one that is stored for this host.
    #[graphql(secret)]
    password: Option<String>,
    /// Whom mail comes from.
    from: String,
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

impl From<store::Recipient> for Recipient {
    fn from(row: store::Recipient) -> Self {
        Self {
            id: Id::Recipient(row.id).into(),
            address: row.address,
            hears_cases: row.cases,
            hears_sign_ups: row.sign_ups,
            hears_mappings: row.links,
        }
    }
}

/// Someone to tell.
#[derive(InputObject)]
struct RecipientInput {
    /// An email address, or a webhook's URL.
    address: String,
    /// Tell them of new cases.
    #[graphql(default = true)]
    cases: bool,
    /// Tell them of sign-ups.
    #[graphql(default = true)]
    sign_ups: bool,
    /// Tell a webhook of changed mappings.
    #[graphql(default = false)]
    mappings: bool,
}

/// A recipient that was just added.
#[derive(SimpleObject)]
struct NewRecipient {
    /// The recipient.
    recipient: Recipient,
    /// A webhook's signing secret. It is never shown again.
    secret: Option<String>,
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

/// What came of a test.
#[derive(SimpleObject)]
struct TestDelivery {
    /// Null if it was delivered.
    failure: Option<String>,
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

#[derive(Default)]
pub struct NotificationMutations;

#[Object]
impl NotificationMutations {
    /// Sets the mail server. With one, invitations and password resets go by mail too.
    async fn set_mail_server(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Null switches mail off.")] input: Option<MailServerInput>,
    ) -> Result<Option<Notifications>> {
        let admin = caller(ctx).admin()?;
        let settings = input.map(
            |MailServerInput {
                 host,
                 port,
                 tls,
                 username,
                 password,
                 from,
             }| {
                MailSettings {
                    host,
                    port,
                    tls,
                    username,
                    password,
                    from,
                }
            },
        );
        admin
            .set_mail_settings(settings)
            .await
            .map(|()| Some(Notifications(admin.clone())))
    }

    /// Adds an email address or a webhook.
    async fn add_recipient(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] input: RecipientInput,
    ) -> Result<Option<NewRecipient>> {
        let RecipientInput {
            address,
            cases,
            sign_ups,
            mappings,
        } = input;
        let (added, secret) = caller(ctx)
            .admin()?
            .add_recipient(store::Recipient {
                id: 0,
                address,
                sealed: None,
                cases,
                sign_ups,
                links: mappings,
            })
            .await?;
        Ok(Some(NewRecipient {
            recipient: added.into(),
            secret,
        }))
    }

    /// Removes a recipient, with whatever was still to be sent to them.
    async fn remove_recipient(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] id: ID,
    ) -> Result<Option<Notifications>> {
        let admin = caller(ctx).admin()?;
        admin
            .remove_recipient(id::recipient(&id, "id")?)
            .await
            .map(|()| Some(Notifications(admin.clone())))
    }

    /// Sends a test now, and waits for the outcome.
    async fn send_test_notification(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] id: ID,
    ) -> Result<Option<TestDelivery>> {
        let admin = caller(ctx).admin()?;
        Ok(Some(TestDelivery {
            failure: admin.send_test(id::recipient(&id, "id")?).await?,
        }))
    }

    /// Has a failed delivery tried again now.
    async fn retry_delivery(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The delivery.")] id: ID,
    ) -> Result<Option<Notifications>> {
        let admin = caller(ctx).admin()?;
        admin
            .retry_delivery(id::delivery(&id, "id")?)
            .await
            .map(|()| Some(Notifications(admin.clone())))
    }
}
