//! Users, labors, logins and links.

use std::{collections::BTreeMap, sync::Arc};

use futures_util::future::join_all;
use rules::{
    Database, DatabaseKey, ErrorCode, Labor, LaborId, LaborKey, Link, Login, MemberId, ProviderKey,
    User,
};
use uuid::Uuid;

use super::handles::{LinkReader, Reach, Reader, Records};
use crate::{
    Error, Result,
    store::{LaborFilter, LinkFilter, Page, Paging, UserFilter, WithLastSignIn, WorkCounts},
};

/// What is at the end of a link.
#[derive(Clone, Debug)]
pub enum LinkEnd {
    Labor(Arc<Labor>),
    /// Theirs, but it gives no access.
    Suspended(Arc<Labor>),
    Broken,
    AwaitingApproval,
    Unavailable(Error),
}

impl LinkEnd {
    pub fn of(user: &User, link: &Link, row: Result<Option<Arc<Labor>>>) -> Self {
        if link.is_awaiting() {
            return Self::AwaitingApproval;
        }
        match row {
            Ok(Some(labor)) if link.holds(user, &labor) && link.is_suspended => {
                Self::Suspended(labor)
            }
            Ok(Some(labor)) if link.holds(user, &labor) => Self::Labor(labor),
            Ok(_) => Self::Broken,
            Err(outage) => Self::Unavailable(outage),
        }
    }
}

impl Records {
    /// Whether the caller may know more of this User than who they are: their role, and how they
    /// sign in.
    pub fn may_know_more_of(&self, member: MemberId) -> Result {
        match self.reach {
            Reach::Only(me) | Reach::Database(me, _) if me != member => {
                let message = "This takes the role Viewer.";
                Err(Error::new(ErrorCode::Forbidden, message))
            }
            _ => Ok(()),
        }
    }

    /// Those of whom the caller may know more than who they are.
    fn fully_visible(&self, members: &[MemberId]) -> Vec<MemberId> {
        members
            .iter()
            .copied()
            .filter(|member| self.may_know_more_of(*member).is_ok())
            .collect()
    }

    fn may_see(&self, link: &Link) -> bool {
        let is_in_chosen_database =
            matches!(&self.reach, Reach::Database(_, chosen) if *chosen == link.database);
        is_in_chosen_database || self.may_know_more_of(link.member_id).is_ok()
    }

    fn visible_links(&self, mut links: Vec<Link>) -> Vec<Link> {
        links.retain(|link| self.may_see(link));
        links
    }

    pub async fn users(&self, members: &[MemberId]) -> Result<Vec<WithLastSignIn<User>>> {
        let mut visible = self.fully_visible(members);
        if matches!(self.reach, Reach::Database(..)) {
            let links = self.links(members).await?;
            visible.extend(links.iter().map(|link| link.member_id));
        }
        self.store.registration().users(Some(&visible)).await
    }

    pub async fn logins(&self, members: &[MemberId]) -> Result<Vec<WithLastSignIn<Login>>> {
        let visible = self.fully_visible(members);
        self.store.registration().logins(Some(&visible)).await
    }

    pub async fn links(&self, members: &[MemberId]) -> Result<Vec<Link>> {
        let links = self.store.registration().links(Some(members)).await?;
        Ok(self.visible_links(links))
    }

    pub async fn with_passwords(&self, members: &[MemberId]) -> Result<Vec<MemberId>> {
        let visible = self.fully_visible(members);
        let registration = self.store.registration();
        registration.with_passwords(Some(&visible)).await
    }

    pub async fn with_second_factors(&self, members: &[MemberId]) -> Result<Vec<MemberId>> {
        for member in members {
            self.may_know_more_of(*member)?;
        }
        self.store.registration().with_second_factors(members).await
    }

    /// None if they have no second factor.
    pub async fn recovery_codes_left(&self, member: MemberId) -> Result<Option<usize>> {
        if self.with_second_factors(&[member]).await?.is_empty() {
            return Ok(None);
        }
        self.store
            .registration()
            .recovery_codes_left(member)
            .await
            .map(Some)
    }

    /// The databases that a person has taken from these Users.
    pub async fn withheld(&self, members: &[MemberId]) -> Result<Vec<(MemberId, DatabaseKey)>> {
        let visible = self.fully_visible(members);
        self.store.registration().withheld(Some(&visible)).await
    }

    /// The links that have these labors' keys, each with its User.
    pub async fn holders(&self, labors: &[LaborKey]) -> Result<Vec<(WithLastSignIn<User>, Link)>> {
        let mut holders = self.store.registration().holders(labors).await?;
        holders.retain(|(_, link)| self.may_see(link));
        Ok(holders)
    }

    /// Both in one statement.
    pub async fn users_with_links(
        &self,
        members: &[MemberId],
    ) -> Result<Vec<(WithLastSignIn<User>, Vec<Link>)>> {
        let mut people = self.store.registration().users_with_links(members).await?;
        people.retain_mut(|(user, links)| {
            links.retain(|link| self.may_see(link));
            !links.is_empty() || self.may_know_more_of(user.record.member_id).is_ok()
        });
        Ok(people)
    }

    /// Those of the keys that the caller may read.
    async fn visible_keys(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<i64>> {
        let me = match &self.reach {
            Reach::Only(me) => *me,
            Reach::Database(me, chosen) if chosen != database => *me,
            _ => return Ok(keys.to_vec()),
        };
        let links = self.links(&[me]).await?;
        let own_keys = links
            .into_iter()
            .filter(|link| link.database == *database)
            .filter_map(|link| link.labor_pk());
        Ok(own_keys.filter(|key| keys.contains(key)).collect())
    }

    pub async fn labors(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<Labor>> {
        let entity = self.store.entity(database)?;
        let visible = self.visible_keys(database, keys).await?;
        entity.labors(&visible).await
    }

    pub async fn work_counts(
        &self,
        database: &DatabaseKey,
        keys: &[i64],
    ) -> Result<BTreeMap<i64, WorkCounts>> {
        let entity = self.store.entity(database)?;
        let visible = self.visible_keys(database, keys).await?;
        entity.work_counts(&visible).await
    }

    /// The User's databases, production first, each with what their link there leads to.
    pub async fn link_ends(&self, user: &User) -> Result<Vec<(Database, LinkEnd)>> {
        self.may_know_more_of(user.member_id)?;
        let registration = self.store.registration();
        let links = registration.links(Some(&[user.member_id])).await?;

        let follow = async |link: &Link| {
            let entity = self.store.entity(&link.database)?;
            let rows = entity.labors(link.labor_pk().as_slice()).await;
            let end = LinkEnd::of(user, link, rows.map(|mut rows| rows.pop().map(Arc::new)));
            Ok((Database::clone(&*self.database(&link.database)?), end))
        };
        let followed = join_all(links.iter().map(follow)).await;

        let mut ends: Vec<(Database, LinkEnd)> = followed.into_iter().collect::<Result<_>>()?;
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
        if let Some(database) = &filter.database {
            self.must_exist(database, "filter.database")?;
        }
        self.store.registration().link_page(&filter, paging).await
    }

    pub async fn labor_page(
        &self,
        database: &DatabaseKey,
        filter: &LaborFilter,
        paging: &Paging,
    ) -> Result<Page<Labor>> {
        self.must_exist(database, "database")?;
        self.store.labor_page(database, filter, paging).await
    }

    pub async fn labor_by_id(&self, database: &DatabaseKey, id: &LaborId) -> Result<Option<Labor>> {
        self.may_read(database)?;
        if self.database(database).is_err() {
            return Ok(None);
        }
        let mut found = self.store.entity(database)?.labors_by_id(id).await?;
        // A repeated ID matches no one.
        if found.len() > 1 {
            return Ok(None);
        }
        Ok(found.pop())
    }
}

impl Reader {
    pub async fn user_by_guid(&self, guid: Uuid) -> Result<Option<WithLastSignIn<User>>> {
        self.store.registration().user_by_guid(guid).await
    }

    pub async fn login(
        &self,
        provider: &ProviderKey,
        subject: &str,
    ) -> Result<Option<WithLastSignIn<Login>>> {
        let key = match self.store.config().providers.get(provider) {
            Some(provider) => provider.login_key(subject),
            None => return Ok(None),
        };
        self.store.registration().login(&key).await
    }

    pub async fn user_page(
        &self,
        filter: &UserFilter,
        paging: &Paging,
    ) -> Result<Page<WithLastSignIn<User>>> {
        let config = self.store.config();
        let providers = [
            &filter.provider,
            &filter.signed_in_at,
            &filter.not_signed_in_at,
        ];
        for provider in providers.into_iter().flatten() {
            config
                .provider(provider)
                .map_err(|problem| problem.at("filter.provider"))?;
        }
        if let Some(database) = &filter.database {
            self.must_exist(database, "filter.database")?;
        }
        self.store.registration().user_page(filter, paging).await
    }
}
