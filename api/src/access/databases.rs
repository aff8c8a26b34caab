//! Entity databases.

use std::path::Path;

use rules::{Database, DatabaseKey, ErrorCode, TableFacts, setup::databases::DatabaseFields};

use super::handles::{Admin, LinkReader, Reach, Reader, Records};
use crate::{
    Error, Result,
    actions::{InspectionRequest, NewSecret, Options},
    journal::Applied,
    store::{Check, Inspection, Location},
};

impl Records {
    pub fn database(&self, key: &DatabaseKey) -> Result<Database> {
        Ok(self.store.config().database(key)?.clone())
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

    pub async fn table_facts(&self, database: &DatabaseKey) -> Result<TableFacts> {
        self.store.entity(database)?.table_facts().await
    }

    pub fn is_postgres(&self, database: &DatabaseKey) -> Result<bool> {
        let location = self.store.location_of(database)?;
        Ok(matches!(location, Location::Postgres(_)))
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

    pub async fn backup(&self, folder: &Path) -> Result<Vec<String>> {
        self.store.backup(folder).await
    }
}
