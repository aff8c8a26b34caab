//! The databases: one for registration, and any number for entities.

mod backup;
mod coalesce;
mod connection;
mod held;
mod links;
mod location;
mod maintenance;
mod page;
mod pool;
mod registration;
mod search;
pub mod secrets;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use rules::{Config, Database, DatabaseKey, ErrorCode, Problem, SecretName};

pub use location::Location;
pub use maintenance::{
    Candidate, Check, ColumnFacts, EntityDb, Inspection, LaborFilter, Phase, Receipt, WorkCounts,
    WorkFacts, WorkSettings,
};
pub use page::{Page, Paging};
pub use registration::*;

use crate::{Error, Result};
use secrets::Sealer;

pub struct StoreOptions {
    pub data_dir: PathBuf,
    pub database_url: Option<String>,
    pub secret_key: Option<String>,
}

#[derive(Clone)]
pub struct Store(Arc<Shared>);

struct Shared {
    data_dir: PathBuf,
    location: Location,
    registration: Registration,
    sealer: Sealer,
    setup: Mutex<Arc<Setup>>,
    /// Each with the revision of the configuration that it was looked up in.
    entities: Mutex<BTreeMap<DatabaseKey, (Option<i64>, EntityDb)>>,
}

impl Store {
    /// Opens the registration database, creating or upgrading it if need be.
    pub async fn open(options: &StoreOptions) -> Result<Self> {
        let data_dir = secrets::private_folder(&options.data_dir)?;
        let location = match &options.database_url {
            Some(url) => Location::parse(url)?,
            None => Location::File(data_dir.join("registration.sqlite")),
        };
        let store = Self(Arc::new(Shared {
            sealer: Sealer::load(options.secret_key.as_deref(), &data_dir)?,
            registration: Registration::open(&location).await?,
            data_dir,
            location,
            setup: Mutex::default(),
            entities: Mutex::default(),
        }));
        store.refresh().await?;
        for name in store.setup().sealed.keys() {
            store.unseal(name)?;
        }
        Ok(store)
    }

    pub fn registration(&self) -> &Registration {
        &self.0.registration
    }

    pub fn location(&self) -> &Location {
        &self.0.location
    }

    pub fn data_dir(&self) -> &Path {
        &self.0.data_dir
    }

    fn setup(&self) -> Arc<Setup> {
        self.0
            .setup
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// As of the last [`refresh`](Self::refresh), with which every request begins.
    pub fn config(&self) -> Arc<Config> {
        self.setup().config.clone()
    }

    /// Picks up what any instance has changed in the configuration, and returns the journal's revision.
    pub async fn refresh(&self) -> Result<i64> {
        self.refresh_from(self.registration()).await
    }

    pub(crate) async fn refresh_from(&self, registration: &Registration) -> Result<i64> {
        let installation = registration.installation().await?;
        self.catch_up(registration, installation.config_revision)
            .await
            .map(|()| installation.revision)
    }

    pub(crate) async fn catch_up(
        &self,
        registration: &Registration,
        config_revision: i64,
    ) -> Result {
        if Some(config_revision) > self.setup().revision {
            let loaded = registration.setup(config_revision).await?;
            let mut setup = self.0.setup.lock().unwrap_or_else(PoisonError::into_inner);
            if loaded.revision > setup.revision {
                *setup = Arc::new(loaded);
            }
        }
        Ok(())
    }

    pub fn has_secret(&self, name: &SecretName) -> bool {
        self.setup().sealed.contains_key(&secrets::label(name))
    }

    pub fn secret(&self, name: &SecretName) -> Result<Option<String>> {
        self.unseal(&secrets::label(name))
    }

    pub(crate) fn sealer(&self) -> &Sealer {
        &self.0.sealer
    }

    /// For a secret that no plan names.
    pub(crate) async fn keep_secret(&self, label: &str, value: Option<&str>) -> Result {
        let sealed = value
            .map(|value| self.0.sealer.seal(label, value))
            .transpose()?;
        let locked = self.registration().lock().await?;
        locked
            .write_secret(&SealedSecret {
                label: label.to_owned(),
                sealed,
            })
            .await?;
        locked.commit().await?;
        self.refresh().await.map(drop)
    }

    pub(crate) fn unseal(&self, label: &str) -> Result<Option<String>> {
        self.setup()
            .sealed
            .get(label)
            .map(|sealed| self.0.sealer.open(label, sealed))
            .transpose()
    }

    pub(crate) fn seal(&self, name: &SecretName, value: Option<&str>) -> Result<SealedSecret> {
        let label = secrets::label(name);
        let sealed = value
            .map(|value| self.0.sealer.seal(&label, value))
            .transpose()?;
        Ok(SealedSecret { label, sealed })
    }

    /// Where an entity database with this URL, or with none, is kept.
    pub fn locate(&self, key: &DatabaseKey, url: Option<&str>) -> Result<Location> {
        match url {
            None => Ok(Location::File(
                self.data_dir()
                    .join("entities")
                    .join(format!("{key}.sqlite")),
            )),
            Some(url) => match Location::parse(url) {
                Ok(location @ Location::Postgres(_)) => Ok(location),
                _ => Err(Problem::invalid(
                    "Write the URL as postgres://user:password@host/database.",
                )
                .into()),
            },
        }
    }

    /// A server, or one of the files in `entities`. Any other file of this machine is no one's to read.
    pub fn locate_to_inspect(&self, url: &str) -> Result<Location> {
        let Ok(Location::File(path)) = Location::parse(url) else {
            return self.locate(&"".into(), Some(url));
        };
        let real = |path: &Path| path.canonicalize().ok();
        match path
            .parent()
            .and_then(real)
            .filter(|folder| Some(folder) == real(&self.data_dir().join("entities")).as_ref())
        {
            Some(_) => Ok(Location::File(path)),
            None => Err(Problem::invalid(
                "A SQLite database has to be in the folder entities of the data folder.",
            )
            .into()),
        }
    }

    pub fn location_of(&self, key: &DatabaseKey) -> Result<Location> {
        self.locate(
            key,
            self.secret(&SecretName::DatabaseUrl(key.clone()))?
                .as_deref(),
        )
    }

    /// Connects on first use, so a database that is down costs nothing until it is needed.
    pub fn entity(&self, key: &DatabaseKey) -> Result<EntityDb> {
        let revision = self.setup().revision;
        let mut entities = self
            .0
            .entities
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let known = entities
            .get(key)
            .filter(|(_, known)| known.is_still_there());
        if let Some((_, known)) = known.filter(|(as_of, _)| *as_of == revision) {
            return Ok(known.clone());
        }
        let (database, location) = (self.config().database(key)?.clone(), self.location_of(key)?);
        let entity = match known {
            Some((_, known)) => known.updated(database, location),
            None => EntityDb::new(database, location),
        };
        entities.insert(key.clone(), (revision, entity.clone()));
        Ok(entity)
    }

    /// Refuses a place that already holds the labors of another key: one row would have two Users.
    pub fn must_be_unused(&self, database: &Database, location: &Location) -> Result {
        for other in self
            .config()
            .databases
            .values()
            .filter(|other| other.key != database.key)
        {
            if self.location_of(&other.key)?.is_same_database(location)
                && other.map().overlaps(&database.map())
            {
                let message = format!(
                    "That URL leads to the database that is already here as {}.",
                    other.name
                );
                return Err(Error::new(ErrorCode::AlreadyExists, message));
            }
        }
        Ok(())
    }

    /// Lets SQLite fold its log back into each file.
    pub async fn close(&self) {
        let entities = std::mem::take(
            &mut *self
                .0
                .entities
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        for (_, entity) in entities.into_values() {
            entity.close().await;
        }
        self.registration().close().await;
    }
}
