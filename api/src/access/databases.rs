//! Entity databases.

use std::{path::Path, sync::Arc};

use rules::{
    Database, DatabaseKey, ErrorCode, Purpose, TableFacts, setup::databases::DatabaseFields,
};

use super::handles::{Admin, LinkReader, Reach, Reader, Records};
use crate::{
    Error, Result,
    actions::{FIRST_DATABASE, InspectionRequest, NewSecret, Options},
    journal::Applied,
    store::{Check, Copied, Detachment, EngineKind, Inspection, Paging},
};

impl Records {
    pub fn database(&self, key: &DatabaseKey) -> Result<Arc<Database>> {
        self.store.database(key)
    }
}

impl LinkReader {
    pub(super) fn may_read(&self, database: &DatabaseKey) -> Result {
        if let Reach::Database(_, chosen) = &self.reach
            && chosen != database
        {
            let message = format!("This token is for the database “{chosen}” only.");
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        Ok(())
    }

    pub(super) fn must_exist(&self, database: &DatabaseKey, field: &str) -> Result {
        self.may_read(database)?;
        self.database(database).map_err(|error| error.at(field))?;
        Ok(())
    }
}

impl Reader {
    /// Production first.
    pub fn databases(&self) -> Vec<Database> {
        let config = self.store.config();
        let mut databases: Vec<Database> = config.databases.values().cloned().collect();
        databases.sort_by_key(|database| database.purpose);
        databases
    }

    pub async fn is_reachable(&self, database: &DatabaseKey) -> Result<bool> {
        Ok(self.store.entity(database)?.ping().await.is_ok())
    }

    pub async fn labels_in_use(&self, database: &DatabaseKey) -> Result<[Vec<String>; 2]> {
        self.must_exist(database, "database")?;
        self.store.entity(database)?.labels_in_use().await
    }

    pub async fn link_count(&self, database: &DatabaseKey) -> Result<u64> {
        self.store.registration().link_count(database).await
    }

    pub async fn table_facts(&self, database: &DatabaseKey) -> Result<TableFacts> {
        self.store.entity(database)?.table_facts().await
    }

    /// Whether it is the one that a new installation starts with, still has no Labor, and another is
    /// there for real work.
    pub async fn is_unused_default(&self, key: &DatabaseKey) -> Result<bool> {
        let config = self.store.config();
        let is_successor =
            |other: &Database| other.key != *key && other.purpose == Purpose::Production;
        let is_our_own = config
            .database(key)
            .is_ok_and(|database| !database.is_mapped());
        let is_default =
            key.as_str() == FIRST_DATABASE && is_our_own && self.engine(key)? == EngineKind::Sqlite;
        if !is_default || !config.databases.values().any(is_successor) {
            return Ok(false);
        }
        let labors = self
            .labor_page(key, &Default::default(), &Paging::first(1))
            .await;
        Ok(labors.is_ok_and(|page| page.items.is_empty()))
    }

    pub fn engine(&self, database: &DatabaseKey) -> Result<EngineKind> {
        Ok(self.store.location_of(database)?.engine())
    }
}

impl Admin {
    pub async fn add_database(
        &self,
        options: Options,
        key: &str,
        fields: DatabaseFields,
        url: Option<String>,
    ) -> Result<Applied<DatabaseKey>> {
        let intent = self.intent(options);
        self.actions.add_database(&intent, key, fields, url).await
    }

    pub async fn update_database(
        &self,
        options: Options,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        let intent = self.intent(options);
        self.actions
            .update_database(&intent, key, fields, url)
            .await
    }

    pub async fn inspect_database(&self, request: InspectionRequest) -> Result<Inspection> {
        self.actions.inspect_database(request).await
    }

    pub async fn verify_database(&self, key: &DatabaseKey) -> Result<Vec<Check>> {
        self.must_exist(key, "key")?;
        Ok(self.store.entity(key)?.verify().await)
    }

    pub async fn backup(
        &self,
        folder: &Path,
        detachment: Detachment,
    ) -> Result<Vec<(String, EngineKind)>> {
        self.store.backup(folder, detachment).await
    }

    /// The entity database with this key, or else the registration database.
    pub async fn move_to_postgres(
        &self,
        options: Options,
        database: Option<&DatabaseKey>,
        url: &str,
    ) -> Result<Copied> {
        self.actions
            .move_to_postgres(&self.intent(options), database, url)
            .await
    }
}
