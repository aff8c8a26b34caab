//! Sending what is in the outbox. It runs beside the requests, and never holds one up.

mod mail;
mod webhook;

use chrono::{TimeDelta, Utc};
use futures_util::future::join_all;
use rules::Problem;

pub use mail::{MailOAuth, MailSettings};
pub use webhook::new_secret as new_webhook_secret;

use crate::{
    Result,
    store::{Channel, Delivery, Event, Store, StoredRecipient, Time},
};

/// The seconds to wait after each failure. After the last, a delivery is given up.
const PAUSES: [i64; 10] = [2, 5, 30, 120, 600, 1800, 7200, 21_600, 43_200, 86_400];
/// Longer than a send can take, so that no other instance sends it meanwhile.
const LEASE: TimeDelta = TimeDelta::seconds(60);
const WEBHOOKS_AT_ONCE: u64 = 16;
const TIMEOUT: std::time::Duration = std::time::Duration::from_secs(15);

pub struct Outbox<'a> {
    store: &'a Store,
}

/// Why a send failed, in words for the administrator.
type SendResult = std::result::Result<(), String>;

impl<'a> Outbox<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store }
    }

    pub async fn deliver_due(&self, channel: Channel) -> Result {
        let at_once = match channel {
            Channel::Mail => 1,
            Channel::Webhooks => WEBHOOKS_AT_ONCE,
        };
        let registration = self.store.registration();
        loop {
            let due = registration
                .claim_deliveries(channel, Utc::now(), Utc::now() + LEASE, at_once)
                .await?;
            if due.is_empty() {
                return Ok(());
            }
            self.store.refresh().await?;
            let recipients = registration.recipients().await?;
            let sends = due
                .iter()
                .map(|delivery| self.deliver(delivery, &recipients));
            for recorded in join_all(sends).await {
                recorded?;
            }
        }
    }

    async fn deliver(&self, delivery: &Delivery, recipients: &[StoredRecipient]) -> Result {
        let is_theirs = |to: &&StoredRecipient| Some(to.recipient.id) == delivery.recipient_id;
        let (address, sealed) = match recipients.iter().find(is_theirs) {
            Some(to) => (&to.recipient.address, to.sealed.as_deref()),
            None => (&delivery.address, None),
        };
        let event = serde_json::from_str(&delivery.event)?;
        let sent = self
            .send(address, sealed, &delivery.uid, delivery.created_at, &event)
            .await;

        let registration = self.store.registration();
        let Err(why) = sent else {
            return registration.delivered(delivery.id).await;
        };
        tracing::warn!(
            delivery = delivery.id,
            why,
            "a notification was not delivered"
        );
        let pause = PAUSES.get(delivery.attempts as usize - 1);
        let again_at = pause.map(|seconds| Utc::now() + TimeDelta::seconds(*seconds));
        registration
            .deliver_again(delivery.id, again_at, Some(why))
            .await?;
        Ok(())
    }

    async fn send(
        &self,
        address: &str,
        sealed: Option<&[u8]>,
        uid: &str,
        at: Time,
        event: &Event,
    ) -> SendResult {
        let sending = async {
            match sealed {
                Some(sealed) => {
                    let secret = self
                        .store
                        .sealer()
                        .open(address, sealed)
                        .map_err(|error| error.to_string())?;
                    webhook::send(address, &secret, uid, at, event).await
                }
                None => mail::send(self.store, address, uid, event).await,
            }
        };
        tokio::time::timeout(TIMEOUT, sending)
            .await
            .unwrap_or_else(|_| Err("There was no answer in time.".to_owned()))
    }

    /// At once, and with no retry. Returns why it failed, if it did.
    pub async fn send_test(&self, id: i64) -> Result<Option<String>> {
        let recipients = self.store.registration().recipients().await?;
        let Some(to) = recipients.into_iter().find(|to| to.recipient.id == id) else {
            let problem = Problem::not_found("There is no such recipient.");
            return Err(problem.at("id").into());
        };
        let uid = format!("msg_{}", uuid::Uuid::new_v4().simple());
        let sealed = to.sealed.as_deref();
        let sent = self
            .send(
                &to.recipient.address,
                sealed,
                &uid,
                Utc::now(),
                &Event::Test {},
            )
            .await;
        Ok(sent.err())
    }
}
