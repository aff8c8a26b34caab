//! For the role Viewer: finding Users, labors, mappings and databases.

use rules::{Database, DatabaseKey, Labor, LaborId, Link, Login, ProviderKey, User};
use uuid::Uuid;

use super::Records;
use crate::{
    Result,
    store::{LaborFilter, Location, MappingFilter, Page, Paging, Seen, UserFilter},
};

#[derive(Clone)]
pub struct Reader(pub(super) Records);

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

    pub async fn mapping_page(&self, filter: &MappingFilter, paging: &Paging) -> Result<Page<Link>> {
        self.must_exist(filter.database.as_ref(), "filter.database")?;
        self.store.registration().mapping_page(filter, paging).await
    }

    pub async fn labor_page(
        &self,
        database: &DatabaseKey,
        filter: &LaborFilter,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        self.must_exist(Some(database), "database")?;
        self.store.entity(database)?.labor_page(filter, paging).await
    }

    pub async fn labor_by_id(&self, database: &DatabaseKey, id: &LaborId) -> Result<Option<Labor>> {
        match self.database(database) {
            Ok(_) => Ok(self.store.entity(database)?.labors_by_id(id).await?.pop()),
            Err(_) => Ok(None),
        }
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

    pub fn is_postgres(&self, database: &DatabaseKey) -> Result<bool> {
        Ok(matches!(self.store.location_of(database)?, Location::Postgres(_)))
    }

    fn must_exist(&self, database: Option<&DatabaseKey>, field: &str) -> Result {
        database.map_or(Ok(()), |key| self.database(key).map(drop).map_err(|error| error.at(field)))
    }
}
