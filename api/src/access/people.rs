//! Users, labors, logins and links.

use std::collections::BTreeMap;

use futures_util::future::join_all;
use rules::{
    Database, DatabaseKey, Labor, LaborId, LaborKey, Link, Login, MemberId, ProviderKey, User,
};
use uuid::Uuid;

use super::handles::{LinkReader, Reach, Reader, Records};
use crate::{
    Result,
    store::{LaborFilter, LinkFilter, Page, Paging, Seen, UserFilter, WorkCounts},
};

/// What is at the end of a link.
#[derive(Clone, Debug)]
pub enum LinkEnd {
    Labor(Box<Labor>),
    Broken,
    AwaitingApproval,
    Unavailable(crate::Error),
}

impl LinkEnd {
    pub fn of(user: &User, link: &Link, row: Result<Option<Labor>>) -> Self {
        match row {
            _ if link.is_awaiting() => Self::AwaitingApproval,
            Ok(Some(labor)) if link.holds(user, &labor) => Self::Labor(Box::new(labor)),
            Ok(_) => Self::Broken,
            Err(outage) => Self::Unavailable(outage),
        }
    }
}

impl Records {
    /// Whether the caller may know more of this User than who they are: their role, and how they sign in.
    pub fn may_know_more_of(&self, member: MemberId) -> Result {
        match self.reach {
            Reach::Only(me) | Reach::Database(me, _) if me != member => Err(crate::Error::new(
                rules::ErrorCode::Forbidden,
                "This takes the role Viewer.",
            )),
            _ => Ok(()),
        }
    }

    fn known(&self, members: &[MemberId]) -> Vec<MemberId> {
        members
            .iter()
            .copied()
            .filter(|member| self.may_know_more_of(*member).is_ok())
            .collect()
    }

    fn visible(&self, mut links: Vec<Link>) -> Vec<Link> {
        let in_their_database = |link: &Link| matches!(&self.reach, Reach::Database(_, chosen) if *chosen == link.database);
        links.retain(|link| {
            in_their_database(link) || self.may_know_more_of(link.member_id).is_ok()
        });
        links
    }

    pub async fn users(&self, members: &[MemberId]) -> Result<Vec<Seen<User>>> {
        let mut visible = self.known(members);
        if matches!(self.reach, Reach::Database(..)) {
            visible.extend(self.links(members).await?.iter().map(|link| link.member_id));
        }
        self.store.registration().users(Some(&visible)).await
    }

    pub async fn logins(&self, members: &[MemberId]) -> Result<Vec<Seen<Login>>> {
        self.store
            .registration()
            .logins(Some(&self.known(members)))
            .await
    }

    pub async fn links(&self, members: &[MemberId]) -> Result<Vec<Link>> {
        Ok(self.visible(self.store.registration().links(Some(members)).await?))
    }

    pub async fn with_passwords(&self, members: &[MemberId]) -> Result<Vec<MemberId>> {
        self.store
            .registration()
            .with_passwords(Some(&self.known(members)))
            .await
    }

    pub async fn links_to(&self, labors: &[LaborKey]) -> Result<Vec<Link>> {
        Ok(self.visible(self.store.registration().links_to(labors).await?))
    }

    /// Those of the keys that the caller may read.
    async fn own(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<i64>> {
        let me = match &self.reach {
            Reach::Only(me) => *me,
            Reach::Database(me, chosen) if chosen != database => *me,
            _ => return Ok(keys.to_vec()),
        };
        let links = self
            .links(&[me])
            .await?
            .into_iter()
            .filter(|link| link.database == *database);
        Ok(links
            .filter_map(|link| link.labor_pk())
            .filter(|key| keys.contains(key))
            .collect())
    }

    pub async fn labors(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<Labor>> {
        self.store
            .entity(database)?
            .labors(&self.own(database, keys).await?)
            .await
    }

    pub async fn work_counts(
        &self,
        database: &DatabaseKey,
        keys: &[i64],
    ) -> Result<BTreeMap<i64, WorkCounts>> {
        self.store
            .entity(database)?
            .work_counts(&self.own(database, keys).await?)
            .await
    }

    /// The User's databases, production first, each with what their link there leads to.
    pub async fn link_ends(&self, user: &User) -> Result<Vec<(Database, LinkEnd)>> {
        self.may_know_more_of(user.member_id)?;
        let links = self
            .store
            .registration()
            .links(Some(&[user.member_id]))
            .await?;
        let follow = async |link: &Link| {
            let entity = self.store.entity(&link.database)?;
            let rows = entity.labors(link.labor_pk().as_slice()).await;
            let end = LinkEnd::of(user, link, rows.map(|mut rows| rows.pop()));
            Ok((self.database(&link.database)?, end))
        };
        let mut ends: Vec<(Database, LinkEnd)> = join_all(links.iter().map(follow))
            .await
            .into_iter()
            .collect::<Result<_>>()?;
        ends.sort_by_key(|(database, _)| (database.purpose, database.key.clone()));
        Ok(ends)
    }
}

impl LinkReader {
    pub async fn link_page(&self, mut filter: LinkFilter, paging: &Paging) -> Result<Page<Link>> {
        if let Reach::Database(_, chosen) = &self.reach {
            filter.database.get_or_insert(chosen.clone());
            filter.approved_only = true;
        }
        self.must_exist(filter.database.as_ref(), "filter.database")?;
        self.store.registration().link_page(&filter, paging).await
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

impl Reader {
    pub async fn user_by_guid(&self, guid: Uuid) -> Result<Option<Seen<User>>> {
        self.store.registration().user_by_guid(guid).await
    }

    pub async fn login(
        &self,
        provider: &ProviderKey,
        subject: &str,
    ) -> Result<Option<Seen<Login>>> {
        let Some(key) = self
            .store
            .config()
            .providers
            .get(provider)
            .map(|at| at.login_key(subject))
        else {
            return Ok(None);
        };
        self.store.registration().login(&key).await
    }

    pub async fn user_page(
        &self,
        filter: &UserFilter,
        paging: &Paging,
    ) -> Result<Page<Seen<User>>> {
        let config = self.store.config();
        for provider in [
            &filter.provider,
            &filter.signed_in_at,
            &filter.not_signed_in_at,
        ]
        .into_iter()
        .flatten()
        {
            config
                .provider(provider)
                .map_err(|problem| problem.at("filter.provider"))?;
        }
        self.must_exist(filter.database.as_ref(), "filter.database")?;
        self.store.registration().user_page(filter, paging).await
    }
}
