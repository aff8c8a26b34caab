//! The mail server, the recipients, and what could not be delivered.

use chrono::Utc;
use rules::Problem;

use super::handles::Admin;
use crate::{
    Result,
    outbox::{MailSettings, Outbox},
    store::{Delivery, Recipient},
};

impl Admin {
    pub fn mail_settings(&self) -> Result<Option<MailSettings>> {
        MailSettings::load(&self.store)
    }

    pub async fn set_mail_settings(&self, settings: Option<MailSettings>) -> Result {
        MailSettings::save(&self.store, settings).await
    }

    pub async fn recipients(&self) -> Result<Vec<Recipient>> {
        self.store.registration().recipients().await
    }

    pub async fn add_recipient(&self, new: Recipient) -> Result<(Recipient, Option<String>)> {
        Outbox(&self.store).add_recipient(new).await
    }

    pub async fn remove_recipient(&self, id: i64) -> Result {
        found(
            self.store.registration().remove_recipient(id).await?,
            "recipient",
        )
    }

    pub async fn send_test(&self, id: i64) -> Result<Option<String>> {
        Outbox(&self.store).send_test(id).await
    }

    pub async fn failed_deliveries(&self) -> Result<Vec<Delivery>> {
        self.store.registration().failed_deliveries().await
    }

    pub async fn retry_delivery(&self, id: i64) -> Result {
        found(
            self.store
                .registration()
                .deliver_again(id, Some(Utc::now()), None)
                .await?,
            "delivery",
        )
    }
}

fn found(there: bool, what: &str) -> Result {
    if there {
        Ok(())
    } else {
        Err(Problem::not_found(format!("There is no such {what}."))
            .at("id")
            .into())
    }
}
