//! Who is sent notifications.

use chrono::Utc;
use entity::notifications::{delivery, recipient};
use rules::{Problem, Recipient};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, QueryFilter, QueryOrder,
};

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

/// Without its number.
fn row(recipient: &Recipient, sealed: Option<Vec<u8>>) -> recipient::ActiveModel {
    recipient::ActiveModel {
        id: NotSet,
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

    /// Returns it with its number.
    pub async fn add_recipient(
        &self,
        new: &Recipient,
        sealed: Option<Vec<u8>>,
    ) -> Result<Recipient> {
        let insert = recipient::Entity::insert(row(new, sealed));
        let added = insert.exec_with_returning(self.writes()).await?;
        Ok(StoredRecipient::from(added).recipient)
    }

    /// With whatever was still to be sent to them.
    pub async fn remove_recipient(&self, id: i64) -> Result<bool> {
        let deleted = recipient::Entity::delete_by_id(id)
            .exec(self.writes())
            .await?;
        Ok(deleted.rows_affected == 1)
    }
}

impl Locked {
    pub async fn write_recipient(&self, new: &Recipient, sealer: &Sealer) -> Result {
        let Some(old) = recipient::Entity::find_by_id(new.id).one(&self.db).await? else {
            return Err(Problem::stale("That recipient has just been removed.").into());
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
