//! The outbox. An event is put in by the transaction that causes it, so none is lost and none
//! invented.

use chrono::{TimeDelta, Utc};
use entity::notifications::{delivery, recipient};
use rules::{DatabaseKey, MemberId};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect,
};
use serde::{Deserialize, Serialize};

pub use delivery::Model as Delivery;
pub use recipient::Model as Recipient;

use super::{Locked, Registration, Time};
use crate::{
    Result,
    store::connection::{Connection, insert_all},
};

const KEPT_FOR: TimeDelta = TimeDelta::days(30);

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
    PasswordLink { member_id: MemberId },
}

/// To everyone who is set to hear of it, in the transaction that causes it.
pub(super) async fn announce(transaction: &Connection, event: &Event) -> Result {
    let wanted = match event {
        Event::CaseOpened { .. } => recipient::Column::Cases,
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

    pub async fn mail_password_link(&self, member_id: MemberId, address: String) -> Result {
        let row = new_delivery(None, address, &Event::PasswordLink { member_id })?;
        Ok(insert_all(&self.db, vec![row]).await?)
    }

    pub(super) async fn drop_password_mails(&self, members: &[MemberId]) -> Result {
        let events = members
            .iter()
            .map(|&member_id| serde_json::to_string(&Event::PasswordLink { member_id }));
        let theirs = delivery::Column::Event.is_in(events.collect::<Result<Vec<_>, _>>()?);
        delivery::Entity::delete_many()
            .filter(theirs)
            .exec(&self.db)
            .await?;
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

    pub async fn recipients(&self) -> Result<Vec<Recipient>> {
        let select = recipient::Entity::find().order_by_asc(recipient::Column::Id);
        Ok(select.all(&self.db).await?)
    }

    pub async fn add_recipient(&self, new: Recipient) -> Result<Recipient> {
        let row = recipient::ActiveModel {
            id: NotSet,
            ..new.into()
        };
        let insert = recipient::Entity::insert(row);
        Ok(insert.exec_with_returning(self.writes()).await?)
    }

    /// With whatever was still to be sent to them.
    pub async fn remove_recipient(&self, id: i64) -> Result<bool> {
        let deleted = recipient::Entity::delete_by_id(id)
            .exec(self.writes())
            .await?;
        Ok(deleted.rows_affected == 1)
    }

    /// Takes what is due, until `until`. Of several instances, one gets each.
    pub async fn claim_deliveries(
        &self,
        now: Time,
        until: Time,
        most: u64,
    ) -> Result<Vec<Delivery>> {
        use delivery::Column;
        let due = delivery::Entity::find()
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
