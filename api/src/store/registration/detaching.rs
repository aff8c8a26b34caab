//! Cutting a copy off from all that its original reaches.

use std::path::Path;

use entity::{
    applications::signing_key,
    notifications::{delivery, recipient},
    setup::secret,
};
use rules::SecretName;
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter};

use super::Registration;
use crate::{
    Result,
    store::{
        Location,
        secrets::{DATABASE_URL, label},
    },
};

impl Registration {
    /// A database that loses its URL is looked for in the copy's own folder, and is down until a
    /// file is put there.
    pub(in crate::store) async fn detach(file: &Path) -> Result {
        let copy = Self::open(&Location::File(file.to_owned())).await?;
        let db = copy.writes();

        let is_mail_server = secret::Column::Name.eq(label(&SecretName::MailServer));
        let leads_outside = secret::Column::Name
            .starts_with(DATABASE_URL)
            .or(is_mail_server);
        secret::Entity::delete_many()
            .filter(leads_outside)
            .exec(db)
            .await?;
        delivery::Entity::delete_many().exec(db).await?;
        recipient::Entity::delete_many().exec(db).await?;
        // Or the original's applications would take the copy's tokens.
        signing_key::Entity::delete_many().exec(db).await?;

        copy.compact().await?;
        copy.close().await;
        Ok(())
    }
}
