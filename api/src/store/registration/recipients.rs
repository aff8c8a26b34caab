//! Who is sent notifications.

use chrono::Utc;
use entity::notifications::{delivery, recipient};
use rules::Recipient;
use sea_orm::{ActiveValue::Set, ColumnTrait, EntityTrait, QueryFilter, QueryOrder};

use super::{Locked, Registration};
use crate::{Result, store::secrets::Sealer};

pub struct StoredRecipient {
    pub recipient: Recipient,
    /// A webhook's signing secret, encrypted under its address.
    pub sealed: Option<Vec<u8>>,
}

impl From<recipient::Model> for StoredRecipient {
    fn from(row: recipient::Model) -> Self {
        let recipient = Recipient {
            id: row.id,
            address: row.address,
            cases: row.cases,
            sign_ups: row.sign_ups,
            links: row.links,
        };
        Self {
            recipient,
            sealed: row.sealed,
        }
    }
}

fn row(recipient: &Recipient, sealed: Option<Vec<u8>>) -> recipient::ActiveModel {
    recipient::ActiveModel {
        id: Set(recipient.id),
        address: Set(recipient.address.clone()),
        sealed: Set(sealed),
        cases: Set(recipient.cases),
        sign_ups: Set(recipient.sign_ups),
        links: Set(recipient.links),
    }
}

impl Registration {
    pub async fn recipients(&self) -> Result<Vec<StoredRecipient>> {
        let select = recipient::Entity::find().order_by_asc(recipient::Column::Id);
        let rows = select.all(&self.db).await?;
        Ok(rows.into_iter().map(Into::into).collect())
    }
}

impl Locked {
    /// With whatever was still to be sent to them.
    pub(super) async fn remove_recipient(&self, id: i64) -> Result {
        recipient::Entity::delete_by_id(id).exec(&self.db).await?;
        Ok(())
    }

    /// `secret` is for a webhook that is new.
    pub async fn write_recipient(
        &self,
        new: &Recipient,
        secret: Option<&str>,
        sealer: &Sealer,
    ) -> Result {
        let Some(old) = recipient::Entity::find_by_id(new.id).one(&self.db).await? else {
            let sealed = secret
                .map(|secret| sealer.seal(&new.address, secret))
                .transpose()?;
            recipient::Entity::insert(row(new, sealed))
                .exec_without_returning(&self.db)
                .await?;
            return Ok(());
        };
        let reseal = |sealed| sealer.seal(&new.address, &sealer.open(&old.address, sealed)?);
        let sealed = old.sealed.as_deref().map(reseal).transpose()?;
        recipient::Entity::update_many()
            .set(row(new, sealed))
            .filter(recipient::Column::Id.eq(new.id))
            .exec(&self.db)
            .await?;
        if old.address != new.address {
            self.readdress_deliveries(new).await?;
        }
        Ok(())
    }

    /// A wrong address is the usual reason for an edit, so what has failed is tried again at once.
    async fn readdress_deliveries(&self, new: &Recipient) -> Result {
        use delivery::Column;
        let theirs = || delivery::Entity::update_many().filter(Column::RecipientId.eq(new.id));
        theirs()
            .col_expr(Column::Address, new.address.as_str().into())
            .exec(&self.db)
            .await?;
        theirs()
            .col_expr(Column::DueAt, Utc::now().into())
            .filter(Column::LastError.is_not_null())
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
