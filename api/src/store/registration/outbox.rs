//! The outbox. An event is put in by the transaction that causes it, so none is lost and none
//! invented.

use chrono::{TimeDelta, Utc};
use entity::{
    notifications::{delivery, recipient},
    setup::secret,
};
use rules::{DatabaseKey, MemberId, ProviderKey, SecretName};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect,
};
use serde::{Deserialize, Serialize};

pub use delivery::Model as Delivery;

use super::{Locked, Registration, Time};
use crate::{
    Result,
    store::{
        connection::{BATCH, Connection, insert_all},
        secrets::label,
    },
};

const KEPT_FOR: TimeDelta = TimeDelta::days(30);

/// Each is delivered apart from the other, so that a server which hangs holds up only its own.
#[derive(Clone, Copy)]
pub enum Channel {
    Mail,
    Webhooks,
}

/// As a webhook's body has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", content = "data", rename_all_fields = "camelCase")]
pub enum Event {
    #[serde(rename = "case.opened")]
    CaseOpened {
        reference: String,
        code: String,
        message: String,
        name: Option<String>,
        email: Option<String>,
    },
    /// The brake holds what a directory has asked for.
    #[serde(rename = "directory.held")]
    DirectoryHeld { provider: ProviderKey },
    #[serde(rename = "sign_up.created")]
    SignedUp {
        member_id: MemberId,
        name: String,
        email: Option<String>,
        database: DatabaseKey,
    },
    /// With no Member IDs if there are too many to list.
    #[serde(rename = "mappings.changed")]
    LinksChanged { member_ids: Option<Vec<MemberId>> },
    #[serde(rename = "test")]
    Test {},
    /// The link is made as the mail is sent, so the outbox holds no secret.
    #[serde(rename = "password.link")]
    PasswordLink {
        member_id: MemberId,
        /// The path that it goes on to.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        next: Option<String>,
    },
    #[serde(rename = "sign_up.approved")]
    SignUpApproved {
        member_id: MemberId,
        database: DatabaseKey,
    },
}

/// To everyone who is set to hear of it, in the transaction that causes it.
pub(super) async fn announce(transaction: &Connection, event: &Event) -> Result {
    let wanted = match event {
        Event::CaseOpened { .. } | Event::DirectoryHeld { .. } => recipient::Column::Cases,
        Event::SignedUp { .. } => recipient::Column::SignUps,
        _ => recipient::Column::Links,
    };
    let recipients = recipient::Entity::find()
        .filter(wanted.eq(true))
        .all(transaction)
        .await?;
    let rows = recipients
        .into_iter()
        .map(|to| new_delivery(Some(to.id), to.address, event))
        .collect::<Result<_>>()?;
    Ok(insert_all(transaction, rows).await?)
}

impl Locked {
    pub(crate) async fn announce(&self, event: &Event) -> Result {
        announce(&self.db, event).await
    }

    /// Does nothing while there is no mail server.
    pub async fn mail_to_user(&self, address: String, event: &Event) -> Result {
        let settings = secret::Entity::find_by_id(label(&SecretName::MailServer));
        if settings.one(&self.db).await?.is_some() {
            insert_all(&self.db, vec![new_delivery(None, address, event)?]).await?;
        }
        Ok(())
    }

    pub(super) async fn drop_password_mails(&self, members: &[MemberId]) -> Result {
        let mut to_users = delivery::Entity::find()
            .filter(delivery::Column::RecipientId.is_null())
            .all(&self.db)
            .await?;
        to_users.retain(|row| match serde_json::from_str(&row.event) {
            Ok(Event::PasswordLink { member_id, .. }) => members.contains(&member_id),
            _ => false,
        });
        for batch in to_users.chunks(BATCH) {
            delivery::Entity::delete_many()
                .filter(delivery::Column::Id.is_in(batch.iter().map(|row| row.id)))
                .exec(&self.db)
                .await?;
        }
        Ok(())
    }
}

impl Registration {
    /// False once whatever it was about has been called off.
    pub async fn is_still_to_send(&self, uid: &str) -> Result<bool> {
        let row = delivery::Entity::find()
            .filter(delivery::Column::Uid.eq(uid))
            .one(&self.db)
            .await?;
        Ok(row.is_some())
    }

    /// Takes what is due, until `until`. Of several instances, one gets each.
    pub async fn claim_deliveries(
        &self,
        channel: Channel,
        now: Time,
        until: Time,
        most: u64,
    ) -> Result<Vec<Delivery>> {
        use delivery::Column;
        let by_channel = match channel {
            Channel::Mail => Column::Address.not_like("%://%"),
            Channel::Webhooks => Column::Address.like("%://%"),
        };
        let due = delivery::Entity::find()
            .filter(by_channel)
            .filter(Column::DueAt.lte(now))
            .order_by_asc(Column::DueAt)
            .limit(most);
        let mut claimed = Vec::new();
        for row in due.all(&self.db).await? {
            let claim = delivery::ActiveModel {
                attempts: Set(row.attempts + 1),
                due_at: Set(Some(until)),
                ..Default::default()
            };
            let updated = delivery::Entity::update_many()
                .set(claim)
                .filter(Column::Id.eq(row.id))
                .filter(Column::Attempts.eq(row.attempts))
                .exec_with_returning(self.writes())
                .await?;
            claimed.extend(updated);
        }
        Ok(claimed)
    }

    pub async fn delivered(&self, id: i64) -> Result {
        delivery::Entity::delete_by_id(id)
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// With no time, it is given up. With no error, the last one stays.
    pub async fn deliver_again(
        &self,
        id: i64,
        at: Option<Time>,
        error: Option<String>,
    ) -> Result<bool> {
        let retry = delivery::ActiveModel {
            due_at: Set(at),
            last_error: error.map_or(NotSet, |error| Set(Some(error))),
            ..Default::default()
        };
        let updated = delivery::Entity::update_many()
            .set(retry)
            .filter(delivery::Column::Id.eq(id))
            .exec(self.writes())
            .await?;
        Ok(updated.rows_affected == 1)
    }

    /// The newest hundred.
    pub async fn failed_deliveries(&self) -> Result<Vec<Delivery>> {
        let failed = delivery::Entity::find()
            .filter(delivery::Column::LastError.is_not_null())
            .order_by_desc(delivery::Column::Id)
            .limit(100)
            .all(&self.db)
            .await?;
        Ok(failed)
    }
}

fn new_delivery(
    recipient_id: Option<i64>,
    address: String,
    event: &Event,
) -> Result<delivery::ActiveModel> {
    let now = Utc::now();
    Ok(delivery::ActiveModel {
        recipient_id: Set(recipient_id),
        address: Set(address),
        uid: Set(format!("msg_{}", uuid::Uuid::new_v4().simple())),
        event: Set(serde_json::to_string(event)?),
        created_at: Set(now),
        attempts: Set(0),
        due_at: Set(Some(now)),
        expires_at: Set(now + KEPT_FOR),
        ..Default::default()
    })
}
