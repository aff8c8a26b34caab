//! Labors and mappings: for staff in every database, and for an application in the one that was chosen.

use rules::{DatabaseKey, ErrorCode, Labor, LaborId, Link};

use super::{Records, records::Reach};
use crate::{
    Error, Result,
    store::{LaborFilter, MappingFilter, Page, Paging},
};

#[derive(Clone)]
pub struct Directory(pub(super) Records);

impl Directory {
    fn may_read(&self, database: &DatabaseKey) -> Result {
        match &self.reach {
            Reach::Directory(_, chosen) if chosen != database => Err(Error::new(
                ErrorCode::Forbidden,
                format!("This token is for the database “{chosen}” only."),
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn must_exist(&self, database: Option<&DatabaseKey>, field: &str) -> Result {
        database.map_or(Ok(()), |key| {
            self.may_read(key).and(self.database(key).map(drop).map_err(|error| error.at(field)))
        })
    }

    pub async fn mapping_page(&self, mut filter: MappingFilter, paging: &Paging) -> Result<Page<Link>> {
        if let Reach::Directory(_, chosen) = &self.reach {
            filter.database.get_or_insert(chosen.clone());
            filter.approved_only = true;
        }
        self.must_exist(filter.database.as_ref(), "filter.database")?;
        self.store.registration().mapping_page(&filter, paging).await
    }

    pub async fn labor_page(
        &self,
        database: &DatabaseKey,
        filter: &LaborFilter,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        self.must_exist(Some(database), "database")?;
        self.store.labor_page(database, filter, paging).await
    }

    pub async fn labor_by_id(&self, database: &DatabaseKey, id: &LaborId) -> Result<Option<Labor>> {
        self.may_read(database)?;
        if self.database(database).is_err() {
            return Ok(None);
        }
        let mut found = self.store.entity(database)?.labors_by_id(id).await?;
        // A repeated ID matches no one.
        Ok(found.pop().filter(|_| found.is_empty()))
    }
}
