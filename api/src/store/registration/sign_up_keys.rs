//! Each database's sign-up key. A database without one takes no sign-ups.

use entity::sign_in::sign_up_key::{self, Column};
use rules::DatabaseKey;
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter};

use super::Registration;
use crate::{
    Result,
    store::{
        connection::upsert,
        secrets::{digest, readable_code},
    },
};

/// It is typed from a notice board, so case, spaces and hyphens do not count.
fn key_digest(key: &str) -> String {
    let letters: String = key.chars().filter(char::is_ascii_alphanumeric).collect();
    digest(&letters.to_ascii_uppercase())
}

impl Registration {
    /// Returns the key, which is not kept.
    pub async fn replace_sign_up_key(&self, database: &DatabaseKey) -> Result<String> {
        let key = (0..4)
            .map(|_| readable_code::<4>())
            .collect::<Result<Vec<_>>>()?
            .join("-");
        let row = sign_up_key::Model {
            database_key: database.to_string(),
            digest: key_digest(&key),
        };
        upsert(self.writes(), row.into_active_model()).await?;
        Ok(key)
    }

    pub async fn remove_sign_up_key(&self, database: &DatabaseKey) -> Result {
        sign_up_key::Entity::delete_by_id(database.as_str())
            .exec(self.writes())
            .await?;
        Ok(())
    }

    pub async fn open_for_sign_up(&self) -> Result<Vec<DatabaseKey>> {
        let rows = sign_up_key::Entity::find().all(&self.db).await?;
        Ok(rows
            .into_iter()
            .map(|row| row.database_key.into())
            .collect())
    }

    pub async fn database_of_sign_up_key(&self, key: &str) -> Result<Option<DatabaseKey>> {
        let row = sign_up_key::Entity::find()
            .filter(Column::Digest.eq(key_digest(key)))
            .one(&self.db)
            .await?;
        Ok(row.map(|row| row.database_key.into()))
    }
}
