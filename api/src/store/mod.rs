//! The databases: one for registration, and any number for entities.

mod backup;
mod coalesce;
mod connection;
mod entities;
mod kept_connection;
mod links;
mod location;
mod maintenance;
mod moving;
mod page;
mod pool;
mod registration;
mod rosters;
mod search;
pub mod secrets;
mod serving;
mod sessions;
mod sorting;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rules::{Config, Database, DatabaseKey, SecretName};

pub use backup::Detachment;
pub use connection::BATCH;
pub use location::{EngineKind, Location};
pub use maintenance::{
    Candidate, Check, ColumnFacts, DuplicateCount, EntityDb, Inspection, LaborFilter, LaborOrder,
    ListedTable, Phase, Receipt, WorkCounts, WorkFacts, WorkSettings,
};
pub use moving::Copied;
pub use page::{Page, Paging};
pub use registration::{
    Activity, Actor, ApiToken, Case, Change, ChangeFilter, ChangeState, Channel, CodeTerms,
    Delivery, Due, Event, Grant, Hindrance, LinkFilter, Locked, NewChange, NewSecondFactor, Proof,
    Registration, ScimError, ScimNote, ScimRecord, ScimStatus, SealedSecret, Session, SessionTerms,
    Settlement, SignIn, SignInAttempt, SignInCount, SignInFilter, SpokenOf, StoredKey,
    StoredRecipient, SyncOutcome, TICKET_LIFE, TicketPurpose, Time, Upload, UserFilter, UserOrder,
    Visit, WithLastSignIn,
};
pub use sorting::Position;

use crate::Result;
use entities::KnownEntity;
use registration::Setup;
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
    entities: Mutex<BTreeMap<DatabaseKey, KnownEntity>>,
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

    fn lock_setup(&self) -> MutexGuard<'_, Arc<Setup>> {
        self.0.setup.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn setup(&self) -> Arc<Setup> {
        self.lock_setup().clone()
    }

    /// As of the last [`refresh`](Self::refresh), with which every request begins.
    pub fn config(&self) -> Arc<Config> {
        self.setup().config.clone()
    }

    pub fn database(&self, key: &DatabaseKey) -> Result<Arc<Database>> {
        let setup = self.setup();
        match setup.databases.get(key) {
            Some(database) => Ok(database.clone()),
            None => Ok(Arc::new(setup.config.database(key)?.clone())),
        }
    }

    /// Picks up what any instance has changed in the configuration, and returns the journal's
    /// revision.
    pub async fn refresh(&self) -> Result<i64> {
        self.refresh_from(self.registration()).await
    }

    pub(crate) async fn refresh_from(&self, registration: &Registration) -> Result<i64> {
        let installation = registration.installation().await?;
        self.catch_up(registration, installation.config_revision)
            .await?;
        Ok(installation.revision)
    }

    pub(crate) async fn catch_up(
        &self,
        registration: &Registration,
        config_revision: i64,
    ) -> Result {
        if Some(config_revision) > self.setup().revision {
            let loaded = registration.setup(config_revision).await?;
            let mut setup = self.lock_setup();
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

    fn unseal(&self, label: &str) -> Result<Option<String>> {
        self.setup()
            .sealed
            .get(label)
            .map(|sealed| self.0.sealer.open(label, sealed))
            .transpose()
    }

    pub(crate) fn seal(&self, name: &SecretName, value: Option<&str>) -> Result<SealedSecret> {
        self.seal_as(secrets::label(name), value)
    }

    fn seal_as(&self, label: String, value: Option<&str>) -> Result<SealedSecret> {
        let sealed = value
            .map(|value| self.0.sealer.seal(&label, value))
            .transpose()?;
        Ok(SealedSecret { label, sealed })
    }

    /// Lets SQLite fold its log back into each file.
    pub async fn close(&self) {
        self.close_entities().await;
        self.registration().close().await;
    }
}
