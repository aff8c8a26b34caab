//! Sending what is in the outbox. It runs beside the requests, and never holds one up.

mod mail;
mod webhook;

use chrono::{TimeDelta, Utc};
use futures_util::future::join_all;
use rules::{ErrorCode, Problem, input::Field};

pub use mail::MailSettings;

use crate::{
    Error, Result,
    store::{Delivery, Event, Recipient, Store},
};

/// The seconds to wait after each failure. After the last, a delivery is given up.
const PAUSES: [i64; 10] = [2, 5, 30, 120, 600, 1800, 7200, 21_600, 43_200, 86_400];
/// Longer than a send can take, so that no other instance sends it meanwhile.
const LEASE: TimeDelta = TimeDelta::seconds(60);
const AT_ONCE: u64 = 16;
const TIME_OUT: std::time::Duration = std::time::Duration::from_secs(15);

pub struct Outbox<'a>(pub(crate) &'a Store);

/// Why a send failed, in words for the administrator.
type RawIdentity = std::result::Result<(), String>;

impl Outbox<'_> {
    pub async fn deliver_due(&self) -> Result {
        let registration = self.0.registration();
        loop {
            let due = registration
                .claim_deliveries(Utc::now(), Utc::now() + LEASE, AT_ONCE)
                .await?;
            if due.is_empty() {
                return Ok(());
            }
            self.0.refresh().await?;
            let recipients = registration.recipients().await?;
            join_all(
                due.iter()
                    .map(|delivery| self.deliver(delivery, &recipients)),
            )
            .await
            .into_iter()
            .collect::<Result>()?;
        }
    }

    async fn deliver(&self, delivery: &Delivery, recipients: &[Recipient]) -> Result {
        let sealed = recipients
            .iter()
            .find(|to| Some(to.id) == delivery.recipient_id)
            .and_then(|to| to.sealed.as_deref());
        let event = serde_json::from_str(&delivery.event)?;
        match self
            .send(
                &delivery.address,
                sealed,
                &delivery.uid,
                delivery.created_at,
                &event,
            )
            .await
        {
            Ok(()) => self.0.registration().delivered(delivery.id).await,
            Err(why) => {
                tracing::warn!(
                    delivery = delivery.id,
                    why,
                    "a notification was not delivered"
                );
                let again = PAUSES
                    .get(delivery.attempts as usize - 1)
                    .map(|pause| Utc::now() + TimeDelta::seconds(*pause));
                self.0
                    .registration()
                    .deliver_again(delivery.id, again, Some(why))
                    .await
                    .map(drop)
            }
        }
    }

    async fn send(
        &self,
        address: &str,
        sealed: Option<&[u8]>,
        uid: &str,
        at: crate::store::Time,
        event: &Event,
    ) -> RawIdentity {
        let sending = async {
            match sealed {
                Some(sealed) => {
                    let secret = self
                        .0
                        .sealer()
                        .open(address, sealed)
                        .map_err(|error| error.to_string())?;
                    webhook::send(address, &secret, uid, at, event).await
                }
                None => mail::send(self.0, address, uid, event).await,
            }
        };
        tokio::time::timeout(TIME_OUT, sending)
            .await
            .unwrap_or_else(|_| Err("There was no answer in time.".to_owned()))
    }

    /// At once, and with no retry. Returns why it failed, if it did.
    pub async fn send_test(&self, id: i64) -> Result<Option<String>> {
        let to = self
            .0
            .registration()
            .recipients()
            .await?
            .into_iter()
            .find(|to| to.id == id);
        let to = to.ok_or_else(|| Problem::not_found("There is no such recipient.").at("id"))?;
        let uid = format!("msg_{}", uuid::Uuid::new_v4().simple());
        Ok(self
            .send(
                &to.address,
                to.sealed.as_deref(),
                &uid,
                Utc::now(),
                &Event::Test {},
            )
            .await
            .err())
    }

    /// An address with `://` in it is a webhook, whose signing secret is returned this once.
    pub async fn add_recipient(&self, mut new: Recipient) -> Result<(Recipient, Option<String>)> {
        let field = Field("input.address", "address");
        let secret = new
            .address
            .contains("://")
            .then(webhook::new_secret)
            .transpose()?;
        new.address = match &secret {
            Some(_) => webhook::checked_url(
                &field.present(field.optional_up_to(Some(&new.address), 2000)?)?,
            )?,
            None if new.links => {
                return Err(
                    Problem::invalid("Only a webhook can hear of changed mappings.")
                        .at("input.links")
                        .into(),
                );
            }
            None => field.present(field.email(Some(&new.address))?)?,
        };
        if self
            .0
            .registration()
            .recipients()
            .await?
            .iter()
            .any(|other| other.address.eq_ignore_ascii_case(&new.address))
        {
            return Err(Error::new(
                ErrorCode::AlreadyExists,
                "That address is a recipient already.",
            )
            .at(field.0));
        }
        new.sealed = secret
            .as_ref()
            .map(|secret| self.0.sealer().seal(&new.address, secret))
            .transpose()?;
        Ok((self.0.registration().add_recipient(new).await?, secret))
    }
}
