//! For the role Viewer: finding Users and databases.

use rules::{Database, DatabaseKey, Login, ProviderKey, TableFacts, User};
use uuid::Uuid;

use super::Directory;
use crate::{
    Result,
    store::{Location, Page, Paging, Seen, UserFilter},
};

#[derive(Clone)]
pub struct Reader(pub(super) Directory);

impl Reader {
    pub async fn user_by_guid(&self, guid: Uuid) -> Result<Option<Seen<User>>> {
        self.store.registration().user_by_guid(guid).await
    }

    pub async fn login(&self, provider: &ProviderKey, subject: &str) -> Result<Option<Seen<Login>>> {
        let Some(key) = self.store.config().providers.get(provider).map(|at| at.login_key(subject)) else {
            return Ok(None);
        };
        self.store.registration().login(&key).await
    }

    pub async fn user_page(&self, filter: &UserFilter, paging: &Paging) -> Result<Page<Seen<User>>> {
        let config = self.store.config();
        for provider in
            [&filter.provider, &filter.signed_in_at, &filter.not_signed_in_at].into_iter().flatten()
        {
            config.provider(provider).map_err(|problem| problem.at("filter.provider"))?;
        }
        self.must_exist(filter.database.as_ref(), "filter.database")?;
        self.store.registration().user_page(filter, paging).await
    }

    /// Production first.
    pub fn databases(&self) -> Vec<Database> {
        let mut databases: Vec<Database> = self.store.config().databases.values().cloned().collect();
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
        Ok(matches!(self.store.location_of(database)?, Location::Postgres(_)))
    }

    pub async fn is_open_for_sign_up(&self, database: &DatabaseKey) -> Result<bool> {
        Ok(self.store.registration().open_for_sign_up().await?.contains(database))
    }
}
