//! The mail server, the recipients, and what could not be delivered.

use chrono::Utc;
use rules::{Draft, Recipient, setup::recipients};

use super::{handles::Admin, not_found};
use crate::{
    Result,
    actions::Options,
    outbox::{MailSettings, Outbox},
    store::Delivery,
};

impl Admin {
    pub fn mail_settings(&self) -> Result<Option<MailSettings>> {
        MailSettings::load(&self.store)
    }

    pub async fn set_mail_settings(&self, settings: Option<MailSettings>) -> Result {
        self.actions
            .set_mail_server(&self.intent(Options::default()), settings)
            .await
    }

    pub async fn recipients(&self) -> Result<Vec<Recipient>> {
        let stored = self.store.registration().recipients().await?;
        Ok(stored.into_iter().map(|stored| stored.recipient).collect())
    }

    pub async fn add_recipient(&self, new: Recipient) -> Result<(Recipient, Option<String>)> {
        self.actions
            .add_recipient(&self.intent(Options::default()), &new)
            .await
    }

    pub async fn remove_recipient(&self, id: i64) -> Result {
        let rule = |draft: &mut Draft| recipients::remove(draft, id);
        self.change(Options::default(), rule).await?;
        Ok(())
    }

    pub async fn send_test(&self, id: i64) -> Result<Option<String>> {
        Outbox::new(&self.store).send_test(id).await
    }

    pub async fn failed_deliveries(&self) -> Result<Vec<Delivery>> {
        self.store.registration().failed_deliveries().await
    }

    pub async fn retry_delivery(&self, id: i64) -> Result {
        let registration = self.store.registration();
        let due_at = Some(Utc::now());
        let found = registration.deliver_again(id, due_at, None).await?;
        if !found {
            return Err(not_found("delivery"));
        }
        Ok(())
    }
}
