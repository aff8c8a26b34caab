//! What takes both kinds of database to answer: which links into an entity database hold.

use std::collections::BTreeMap;

use rules::{DatabaseKey, Labor, Link};

use super::{EntityDb, LaborFilter, LinkFilter, Page, Paging, Store, connection::BATCH};
use crate::Result;

impl Store {
    pub async fn links_into(&self, database: &DatabaseKey) -> Result<Vec<Link>> {
        let filter = LinkFilter {
            database: Some(database.clone()),
            approved_only: true,
            members: None,
        };
        let paging = Paging::everything();
        let page = self.registration().link_page(&filter, &paging).await?;
        Ok(page.into_items())
    }

    /// Those of the links that lead to their own Labor in this database.
    pub async fn intact_links(&self, entity: &EntityDb, links: &[Link]) -> Result<Vec<Link>> {
        let mut intact = Vec::new();
        for batch in links.chunks(BATCH) {
            let members: Vec<_> = batch.iter().map(|link| link.member_id).collect();
            let keys: Vec<i64> = batch.iter().filter_map(|link| link.labor_pk()).collect();
            let (users, labors) = tokio::try_join!(
                self.registration().users(Some(&members)),
                entity.labors(&keys)
            )?;
            let users: BTreeMap<_, _> = users
                .iter()
                .map(|user| (user.record.member_id, &user.record))
                .collect();
            let labors: BTreeMap<_, _> = labors
                .iter()
                .map(|labor| (Some(labor.labor_pk), labor))
                .collect();
            let holds = |link: &&Link| {
                let ends = users.get(&link.member_id).zip(labors.get(&link.labor_pk()));
                ends.is_some_and(|(user, labor)| link.holds(user, labor))
            };
            intact.extend(batch.iter().filter(holds).cloned());
        }
        Ok(intact)
    }

    pub async fn labor_page(
        &self,
        key: &DatabaseKey,
        filter: &LaborFilter,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        let entity = self.entity(key)?;
        let mut linked_keys = None;
        // Only in LaborLink's own table does a GUID say that a row has a User, and its absence that
        // it has none.
        if filter.linked.is_some() && !entity.database().is_migrated() {
            let links = self.links_into(key).await?;
            let intact = self.intact_links(&entity, &links).await?;
            linked_keys = Some(intact.iter().filter_map(|link| link.labor_pk()).collect());
        }
        entity.labor_page(filter, linked_keys, paging).await
    }
}

impl EntityDb {
    /// How many of these links lead, in `other`, to a row with neither the name nor the email that
    /// it has here.
    pub async fn strangers_in(&self, other: &Self, links: &[Link]) -> Result<usize> {
        let mut strangers = 0;
        for batch in links.chunks(BATCH) {
            let keys: Vec<i64> = batch.iter().filter_map(|link| link.labor_pk()).collect();
            let (here, there) = tokio::try_join!(self.labors(&keys), other.labors(&keys))?;
            let here: BTreeMap<i64, &Labor> =
                here.iter().map(|labor| (labor.labor_pk, labor)).collect();
            let is_stranger = |new: &&Labor| {
                let Some(old) = here.get(&new.labor_pk) else {
                    return false;
                };
                let has_same_email = || old.email.is_some() && old.email_key() == new.email_key();
                old.name != new.name && !has_same_email()
            };
            strangers += there.iter().filter(is_stranger).count();
        }
        Ok(strangers)
    }
}
