//! Entity databases.

use rules::{Database, DatabaseKey, ErrorCode, TableFacts, setup::databases::DatabaseFields};

use super::handles::{Admin, LinkReader, Reach, Reader, Records};
use crate::{
    Error, Result,
    actions::{Inspecting, NewSecret, Options},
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
        match &self.reach {
            Reach::Database(_, chosen) if chosen != database => Err(Error::new(
                ErrorCode::Forbidden,
                format!("This token is for the database “{chosen}” only."),
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn must_exist(&self, database: Option<&DatabaseKey>, field: &str) -> Result {
        database.map_or(Ok(()), |key| {
            self.may_read(key).and(
                self.database(key)
                    .map(drop)
                    .map_err(|error| error.at(field)),
            )
        })
    }
}

impl Reader {
    /// Production first.
    pub fn databases(&self) -> Vec<Database> {
        let mut databases: Vec<Database> =
            self.store.config().databases.values().cloned().collect();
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
        Ok(matches!(
            self.store.location_of(database)?,
            Location::Postgres(_)
        ))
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
        self.actions
            .add_database(&self.intent(options), key, fields, url)
            .await
    }

    pub async fn update_database(
        &self,
        options: Options,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        self.actions
            .update_database(&self.intent(options), key, fields, url)
            .await
    }

    pub async fn inspect_database(&self, asked: Inspecting) -> Result<Inspection> {
        self.actions.inspect_database(asked).await
    }

    pub async fn verify_database(&self, key: &DatabaseKey) -> Result<Vec<Check>> {
        self.must_exist(Some(key), "key")?;
        Ok(self.store.entity(key)?.verify().await)
    }

    pub async fn backup(&self, folder: &std::path::Path) -> Result<Vec<String>> {
        self.store.backup(folder).await
    }
}
