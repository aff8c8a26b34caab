//! Settings, providers, databases and their secrets.

use std::{collections::BTreeMap, sync::Arc};

use entity::registration::{application, entity_database, installation, provider, secret, settings};
use rules::{Config, Edit};
use sea_orm::{EntityTrait, IntoActiveModel, sea_query::OnConflict};

use super::{Locked, Registration};
use crate::Result;

#[derive(Default)]
pub struct Setup {
    pub revision: Option<i64>,
    pub config: Arc<Config>,
    pub sealed: BTreeMap<String, Vec<u8>>,
}

/// A secret's new value, or its removal.
pub struct SealedSecret {
    pub(in crate::store) label: String,
    pub(in crate::store) sealed: Option<Vec<u8>>,
}

/// Stores the row, in place of the one with its key.
macro_rules! put {
    ($db:expr, $table:ident [$key:ident, $value:ident] { $($fields:tt)* }) => {
        $table::Entity::insert($table::Model { $($fields)* }.into_active_model())
            .on_conflict(OnConflict::column($table::Column::$key).update_column($table::Column::$value).to_owned())
            .exec_without_returning($db)
            .await?
    };
}

macro_rules! put_or_delete {
    ($db:expr, $table:ident, $diff:expr, $key:ident) => {{
        let key = $diff.states().map(|record| record.$key.to_string()).last().unwrap_or_default();
        match &$diff.after {
            Some(new) => put!($db, $table[Key, Definition] { key, definition: serde_json::to_string(new)? }),
            None => $table::Entity::delete_by_id(key).exec($db).await?.rows_affected,
        }
    }};
}

impl Registration {
    /// The revision is read first, so a change in between is loaded again at the next request.
    pub(in crate::store) async fn setup(&self, revision: i64) -> Result<Setup> {
        let mut config = Config::default();
        if let Some(row) = settings::Entity::find().one(&self.db).await? {
            config.settings = serde_json::from_str(&row.definition)?;
        }
        for row in provider::Entity::find().all(&self.db).await? {
            config.providers.insert(row.key.into(), serde_json::from_str(&row.definition)?);
        }
        for row in entity_database::Entity::find().all(&self.db).await? {
            config.databases.insert(row.key.into(), serde_json::from_str(&row.definition)?);
        }
        for row in application::Entity::find().all(&self.db).await? {
            config.applications.insert(row.key, serde_json::from_str(&row.definition)?);
        }
        let sealed =
            secret::Entity::find().all(&self.db).await?.into_iter().map(|row| (row.name, row.sealed));
        Ok(Setup { revision: Some(revision), config: Arc::new(config), sealed: sealed.collect() })
    }
}

impl Locked {
    pub(super) async fn write_config(&self, edit: &Edit) -> Result {
        let db = &self.db;
        match edit {
            Edit::Settings(diff) => match diff.after.as_ref().filter(|new| **new != Default::default()) {
                Some(new) => {
                    put!(db, settings[Id, Definition] { id: 1, definition: serde_json::to_string(new)? })
                }
                None => settings::Entity::delete_many().exec(db).await?.rows_affected,
            },
            Edit::Provider(diff) => put_or_delete!(db, provider, diff, key),
            Edit::Database(diff) => put_or_delete!(db, entity_database, diff, key),
            Edit::Application(diff) => put_or_delete!(db, application, diff, client_id),
            _ => return Ok(()),
        };
        self.raise(installation::Column::ConfigRevision, 1).await
    }

    pub(crate) async fn write_secret(&self, secret: &SealedSecret) -> Result {
        let name = secret.label.clone();
        match secret.sealed.clone() {
            Some(sealed) => put!(&self.db, secret[Name, Sealed] { name, sealed }),
            None => secret::Entity::delete_by_id(name).exec(&self.db).await?.rows_affected,
        };
        self.raise(installation::Column::ConfigRevision, 1).await
    }
}
