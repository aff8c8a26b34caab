//! Each database's sign-up key. A database without one takes no sign-ups.

use entity::sign_in::sign_up_key::{self, Column};
use rules::DatabaseKey;
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter};

use super::{Locked, Registration};
use crate::{
    Result,
    store::{connection::upsert, secrets::typed_code_digest},
};

impl Locked {
    /// Only its digest is kept.
    pub(crate) async fn put_sign_up_key(&self, database: &DatabaseKey, key: &str) -> Result {
        let row = sign_up_key::Model {
            database_key: database.to_string(),
            digest: typed_code_digest(key),
        };
        Ok(upsert(&self.db, row.into_active_model()).await?)
    }

    pub(super) async fn remove_sign_up_key(&self, database: &DatabaseKey) -> Result {
        sign_up_key::Entity::delete_by_id(database.as_str())
            .exec(&self.db)
            .await?;
        Ok(())
    }
}

impl Registration {
    pub async fn open_for_sign_up(&self) -> Result<Vec<DatabaseKey>> {
        let rows = sign_up_key::Entity::find().all(&self.db).await?;
        Ok(rows
            .into_iter()
            .map(|row| row.database_key.into())
            .collect())
    }

    pub async fn database_of_sign_up_key(&self, key: &str) -> Result<Option<DatabaseKey>> {
        let row = sign_up_key::Entity::find()
            .filter(Column::Digest.eq(typed_code_digest(key)))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| row.database_key.into()))
    }
}
