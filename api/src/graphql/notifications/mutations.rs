//! Setting the mail server and the recipients, and sending to them.

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};

use super::{Notifications, Recipient};
use crate::{
    Result,
    graphql::{context::caller, id},
    outbox::MailSettings,
    store,
};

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

impl From<MailServerInput> for MailSettings {
    fn from(input: MailServerInput) -> Self {
        Self {
            host: input.host,
            port: input.port,
            tls: input.tls,
            username: input.username,
            password: input.password,
            from: input.from,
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

impl From<RecipientInput> for store::Recipient {
    fn from(input: RecipientInput) -> Self {
        Self {
            id: 0,
            address: input.address,
            sealed: None,
            cases: input.cases,
            sign_ups: input.sign_ups,
            links: input.mappings,
        }
    }
}

/// A recipient that was just added.
#[derive(SimpleObject)]
struct NewRecipient {
    /// The recipient.
    recipient: Recipient,
    /// A webhook's signing secret. It is never shown again.
    secret: Option<String>,
}

/// What came of a test.
#[derive(SimpleObject)]
struct TestDelivery {
    /// Null if it was delivered.
    failure: Option<String>,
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
        let settings = input.map(MailSettings::from);
        admin.set_mail_settings(settings).await?;
        Ok(Some(Notifications(admin)))
    }

    /// Adds an email address or a webhook.
    async fn add_recipient(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] input: RecipientInput,
    ) -> Result<Option<NewRecipient>> {
        let admin = caller(ctx).admin()?;
        let (added, secret) = admin.add_recipient(input.into()).await?;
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
        let recipient = id::recipient(&id, "id")?;
        admin.remove_recipient(recipient).await?;
        Ok(Some(Notifications(admin)))
    }

    /// Sends a test now, and waits for the outcome.
    async fn send_test_notification(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] id: ID,
    ) -> Result<Option<TestDelivery>> {
        let admin = caller(ctx).admin()?;
        let recipient = id::recipient(&id, "id")?;
        let failure = admin.send_test(recipient).await?;
        Ok(Some(TestDelivery { failure }))
    }

    /// Has a failed delivery tried again now.
    async fn retry_delivery(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The delivery.")] id: ID,
    ) -> Result<Option<Notifications>> {
        let admin = caller(ctx).admin()?;
        let delivery = id::delivery(&id, "id")?;
        admin.retry_delivery(delivery).await?;
        Ok(Some(Notifications(admin)))
    }
}
