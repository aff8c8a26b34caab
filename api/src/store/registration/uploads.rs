//! Files, kept between a preview and the real run.

use entity::files::upload;
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter};

use super::{Registration, Time, comparable};
use crate::{Result, store::secrets::random_token};

pub struct Upload {
    pub name: String,
    pub content: Vec<u8>,
}

impl Registration {
    /// Returns its ID.
    pub async fn keep_upload(&self, upload: Upload, expires_at: Time) -> Result<String> {
        let id = random_token()?;
        let row = upload::Model {
            id: id.clone(),
            name: upload.name,
            content: upload.content,
            expires_at,
        };
        upload::Entity::insert(row.into_active_model())
            .exec_without_returning(self.writes())
            .await?;
        Ok(id)
    }

    pub async fn upload(&self, id: &str, now: Time) -> Result<Option<Upload>> {
        let select =
            upload::Entity::find_by_id(comparable(id)?).filter(upload::Column::ExpiresAt.gt(now));
        Ok(select.one(&self.db).await?.map(|row| Upload {
            name: row.name,
            content: row.content,
        }))
    }
}
