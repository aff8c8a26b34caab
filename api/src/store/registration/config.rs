//! Settings, providers, databases and their secrets.

use std::{collections::BTreeMap, sync::Arc};

use chrono::Utc;
use entity::{
    applications::application,
    setup::{entity_database, installation, provider, secret, settings},
};
use rules::{Config, Database, DatabaseKey, Diff, Edit, Settings};
use sea_orm::{ActiveModelTrait, EntityTrait, IntoActiveModel, PrimaryKeyTrait};
use serde::Serialize;

use super::{Locked, Registration, versioned};
use crate::{Result, store::connection::upsert};

#[derive(Default)]
pub struct Setup {
    pub revision: Option<i64>,
    pub config: Arc<Config>,
    /// The same as in `config`, to be handed out without a copy.
    pub databases: BTreeMap<DatabaseKey, Arc<Database>>,
    pub sealed: BTreeMap<String, Vec<u8>>,
}

/// A secret's new value, or its removal.
pub struct SealedSecret {
    pub(in crate::store) label: String,
    pub(in crate::store) sealed: Option<Vec<u8>>,
}

impl Registration {
    /// The revision is read first, so a change in between is loaded again at the next request.
    pub(in crate::store) async fn setup(&self, revision: i64) -> Result<Setup> {
        let mut config = Config::default();
        if let Some(row) = settings::Entity::find().one(&self.db).await? {
            config.settings = versioned::read(&row.definition)?;
        }
        for row in provider::Entity::find().all(&self.db).await? {
            let provider = versioned::read(&row.definition)?;
            config.providers.insert(row.key.into(), provider);
        }
        for row in entity_database::Entity::find().all(&self.db).await? {
            let database = versioned::read(&row.definition)?;
            config.databases.insert(row.key.into(), database);
        }
        for row in application::Entity::find().all(&self.db).await? {
            let application = versioned::read(&row.definition)?;
            config.applications.insert(row.key, application);
        }
        let secrets = secret::Entity::find().all(&self.db).await?;
        let sealed = secrets.into_iter().map(|row| (row.name, row.sealed));
        let shared = |database: &Database| (database.key.clone(), Arc::new(database.clone()));
        Ok(Setup {
            revision: Some(revision),
            databases: config.databases.values().map(shared).collect(),
            config: Arc::new(config),
            sealed: sealed.collect(),
        })
    }
}

impl Locked {
    pub(super) async fn write_config(&self, edit: &Edit) -> Result {
        match edit {
            Edit::Settings(diff) => {
                if let Some(old) = &diff.before {
                    let limits = old.session_limits;
                    self.drop_ended_sessions(limits, Utc::now()).await?;
                }
                if let (Some(old), Some(new)) = diff.sides()
                    && new.staff_sign_in > old.staff_sign_in
                {
                    self.end_sessions_short_of(new.staff_sign_in).await?;
                }
                self.write_settings(diff.after.as_deref()).await?;
            }
            Edit::Provider(diff) => {
                let row = |key, definition| provider::Model { key, definition }.into_active_model();
                self.write_definition(diff, |provider| provider.key.to_string(), row)
                    .await?;
            }
            Edit::Database(diff) => {
                let row = |key, definition| {
                    entity_database::Model { key, definition }.into_active_model()
                };
                self.write_definition(diff, |database| database.key.to_string(), row)
                    .await?;
            }
            Edit::Application(diff) => {
                let row =
                    |key, definition| application::Model { key, definition }.into_active_model();
                self.write_definition(diff, |application| application.client_id.clone(), row)
                    .await?;
            }
            _ => return Ok(()),
        }
        self.raise(installation::Column::ConfigRevision, 1).await
    }

    async fn write_settings(&self, new: Option<&Settings>) -> Result {
        if let Some(new) = new
            && *new != Settings::default()
        {
            let row = settings::Model {
                id: 1,
                definition: versioned::write(new)?,
            };
            upsert(&self.db, row.into_active_model()).await?;
        } else {
            settings::Entity::delete_many().exec(&self.db).await?;
        }
        Ok(())
    }

    /// For the tables that have a key and a definition, from which `row` makes a row.
    async fn write_definition<T: Serialize, A: ActiveModelTrait + Send>(
        &self,
        diff: &Diff<T>,
        key: fn(&T) -> String,
        row: fn(String, String) -> A,
    ) -> Result
    where
        <A::Entity as EntityTrait>::Model: IntoActiveModel<A>,
        <<A::Entity as EntityTrait>::PrimaryKey as PrimaryKeyTrait>::ValueType: From<String>,
    {
        if let Some(new) = &diff.after {
            upsert(&self.db, row(key(new), versioned::write(new)?)).await?;
        } else if let Some(old) = &diff.before {
            A::Entity::delete_by_id(key(old)).exec(&self.db).await?;
        }
        Ok(())
    }

    pub(crate) async fn write_secret(&self, secret: &SealedSecret) -> Result {
        let name = secret.label.clone();
        if let Some(sealed) = secret.sealed.clone() {
            upsert(&self.db, secret::Model { name, sealed }.into_active_model()).await?;
        } else {
            secret::Entity::delete_by_id(name).exec(&self.db).await?;
        }
        self.raise(installation::Column::ConfigRevision, 1).await
    }
}
