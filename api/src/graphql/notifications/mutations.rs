//! Setting the mail server and the recipients, and sending to them.

use async_graphql::{Context, ID, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{
    Draft,
    setup::recipients::{self, RecipientFields},
};

use super::{Notifications, Recipient};
use crate::{
    Result,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
        id,
    },
    outbox::{MailOAuth, MailSettings},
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
    /// Left out if it needs no sign-in. With `oauth`, the mailbox.
    username: Option<String>,
    /// Left out: the one that is stored for this host.
    #[graphql(secret)]
    password: Option<String>,
    /// To sign in with XOAUTH2, in place of a password.
    oauth: Option<MailOAuthInput>,
    /// Whom mail comes from.
    from: String,
}

/// How to get the mail server's tokens, by the client credentials grant.
#[derive(InputObject)]
#[graphql(name = "MailOAuthInput")]
struct MailOAuthInput {
    /// For Microsoft 365, `https://login.microsoftonline.com/TENANT-ID/oauth2/v2.0/token`.
    token_url: String,
    /// LaborLink's name there.
    client_id: String,
    /// Left out: the one that is stored for this host and token URL.
    #[graphql(secret)]
    client_secret: Option<String>,
    /// What to ask for.
    #[graphql(default = "https://outlook.office365.com/.default")]
    scope: String,
}

impl From<MailOAuthInput> for MailOAuth {
    fn from(input: MailOAuthInput) -> Self {
        Self {
            token_url: input.token_url,
            client_id: input.client_id,
            client_secret: input.client_secret,
            scope: input.scope,
        }
    }
}

impl From<MailServerInput> for MailSettings {
    fn from(input: MailServerInput) -> Self {
        Self {
            host: input.host,
            port: input.port,
            tls: input.tls,
            username: input.username,
            password: input.password,
            oauth: input.oauth.map(Into::into),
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

impl From<RecipientInput> for rules::Recipient {
    fn from(input: RecipientInput) -> Self {
        Self {
            id: 0,
            address: input.address,
            cases: input.cases,
            sign_ups: input.sign_ups,
            links: input.mappings,
        }
    }
}

/// A field that is left out is kept.
#[derive(InputObject)]
struct UpdateRecipientInput {
    /// Of the same kind as before. A webhook keeps its signing secret.
    address: MaybeUndefined<String>,
    /// Tell them of new cases.
    cases: MaybeUndefined<bool>,
    /// Tell them of sign-ups.
    sign_ups: MaybeUndefined<bool>,
    /// Tell a webhook of changed mappings.
    mappings: MaybeUndefined<bool>,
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
    /// Sets the mail server. With one, invitations, password resets and approvals go by mail too.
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

    /// Edits a recipient. Whatever has failed is tried again at once, if the address is new.
    async fn update_recipient(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The recipient.")] id: ID,
        #[graphql(desc = "What to change.")] input: UpdateRecipientInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let recipient = id::recipient(&id, "id")?;
        let fields = RecipientFields {
            address: input.address.into(),
            cases: input.cases.into(),
            sign_ups: input.sign_ups.into(),
            links: input.mappings.into(),
        };
        let rule = |draft: &mut Draft| recipients::update(draft, recipient, &fields);
        let applied = admin.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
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
