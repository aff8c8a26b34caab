//! Where each entity database is, and the connections to it.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{MutexGuard, PoisonError},
};

use rules::{Database, DatabaseKey, ErrorCode, Problem, SecretName};

use super::{EntityDb, Location, Store};
use crate::{Error, Result};

pub(super) struct KnownEntity {
    /// Of the configuration that it was looked up in.
    revision: Option<i64>,
    db: EntityDb,
}

impl Store {
    /// Where an entity database with this URL, or with none, is kept.
    pub fn locate(&self, key: &DatabaseKey, url: Option<&str>) -> Result<Location> {
        let Some(url) = url else {
            let folder = self.data_dir().join("entities");
            return Ok(Location::File(folder.join(format!("{key}.sqlite"))));
        };
        Ok(Location::parse_server(url)?)
    }

    /// A server, or one of the files in `entities`. Any other file of this machine is no one's to
    /// read.
    pub fn locate_to_inspect(&self, url: &str) -> Result<Location> {
        let Ok(Location::File(path)) = Location::parse(url) else {
            return self.locate(&"".into(), Some(url));
        };
        let real = |path: &Path| path.canonicalize().ok();
        let folder = path.parent().and_then(real);
        if folder.is_none() || folder != real(&self.data_dir().join("entities")) {
            let message = "A SQLite database has to be in the folder entities of the data folder.";
            return Err(Problem::invalid(message).into());
        }
        Ok(Location::File(path))
    }

    pub fn location_of(&self, key: &DatabaseKey) -> Result<Location> {
        let url = self.secret(&SecretName::DatabaseUrl(key.clone()))?;
        self.locate(key, url.as_deref())
    }

    /// Connects on first use, so a database that is down costs nothing until it is needed.
    pub fn entity(&self, key: &DatabaseKey) -> Result<EntityDb> {
        let revision = self.setup().revision;
        let mut entities = self.known_entities();
        let known = entities.get(key).filter(|known| known.db.is_still_there());
        if let Some(known) = known
            && known.revision == revision
        {
            return Ok(known.db.clone());
        }

        let database = self.config().database(key)?.clone();
        let location = self.location_of(key)?;
        let entity = match known {
            Some(known) => known.db.updated(database, location),
            None => EntityDb::new(database, location),
        };
        let db = entity.clone();
        entities.insert(key.clone(), KnownEntity { revision, db });
        Ok(entity)
    }

    /// Refuses a location that already has the labors of another key: one row would have two Users.
    pub fn must_be_unused(&self, database: &Database, location: &Location) -> Result {
        let config = self.config();
        for other in config.databases.values() {
            if other.key == database.key {
                continue;
            }
            let is_same_database = self.location_of(&other.key)?.is_same_database(location);
            if is_same_database && other.map().overlaps(&database.map()) {
                let message = format!(
                    "That URL leads to the database that is already here as {}.",
                    other.name
                );
                return Err(Error::new(ErrorCode::AlreadyExists, message));
            }
        }
        Ok(())
    }

    pub(super) async fn close_entities(&self) {
        let entities = std::mem::take(&mut *self.known_entities());
        for known in entities.into_values() {
            known.db.close().await;
        }
    }

    fn known_entities(&self) -> MutexGuard<'_, BTreeMap<DatabaseKey, KnownEntity>> {
        let entities = &self.0.entities;
        entities.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
