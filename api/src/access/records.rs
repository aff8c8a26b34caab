//! For anyone who is signed in: following a record's references, in batches.

use std::collections::BTreeMap;

use futures_util::future::join_all;
use rules::{Database, DatabaseKey, Labor, LaborKey, Link, Login, MemberId, ProviderKey, User};

use crate::{
    Result,
    store::{Seen, Store, WorkCounts},
};

#[derive(Clone)]
pub struct Records {
    pub(super) store: Store,
    pub(super) reach: Reach,
}

#[derive(Clone)]
pub(super) enum Reach {
    Everyone,
    Only(MemberId),
    /// Themselves, and of others the names, links and labors in one database.
    Directory(MemberId, DatabaseKey),
}

pub struct Person {
    pub user: User,
    /// Their databases in the order of the keys, with what each link leads to.
    pub places: Vec<(Database, Holding)>,
}

/// What is at the end of a link.
#[derive(Clone, Debug)]
pub enum Holding {
    Labor(Box<Labor>),
    Broken,
    AwaitingApproval,
    Unavailable(crate::Error),
}

impl Holding {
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
            Reach::Only(me) | Reach::Directory(me, _) if me != member => {
                Err(crate::Error::new(rules::ErrorCode::Forbidden, "This takes the role Viewer."))
            }
            _ => Ok(()),
        }
    }

    fn known(&self, members: &[MemberId]) -> Vec<MemberId> {
        members.iter().copied().filter(|member| self.may_know_more_of(*member).is_ok()).collect()
    }

    fn visible(&self, mut links: Vec<Link>) -> Vec<Link> {
        let in_directory =
            |link: &Link| matches!(&self.reach, Reach::Directory(_, chosen) if *chosen == link.database);
        links.retain(|link| in_directory(link) || self.may_know_more_of(link.member_id).is_ok());
        links
    }

    pub async fn users(&self, members: &[MemberId]) -> Result<Vec<Seen<User>>> {
        let mut visible = self.known(members);
        if matches!(self.reach, Reach::Directory(..)) {
            visible.extend(self.links(members).await?.iter().map(|link| link.member_id));
        }
        self.store.registration().users(Some(&visible)).await
    }

    pub async fn logins(&self, members: &[MemberId]) -> Result<Vec<Seen<Login>>> {
        self.store.registration().logins(Some(&self.known(members))).await
    }

    pub async fn links(&self, members: &[MemberId]) -> Result<Vec<Link>> {
        Ok(self.visible(self.store.registration().links(Some(members)).await?))
    }

    pub async fn with_passwords(&self, members: &[MemberId]) -> Result<Vec<MemberId>> {
        self.store.registration().with_passwords(Some(&self.known(members))).await
    }

    pub async fn links_to(&self, labors: &[LaborKey]) -> Result<Vec<Link>> {
        Ok(self.visible(self.store.registration().links_to(labors).await?))
    }

    /// Those of the keys that the caller may read.
    async fn own(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<i64>> {
        let me = match &self.reach {
            Reach::Only(me) => *me,
            Reach::Directory(me, chosen) if chosen != database => *me,
            _ => return Ok(keys.to_vec()),
        };
        let links = self.links(&[me]).await?.into_iter().filter(|link| link.database == *database);
        Ok(links.filter_map(|link| link.labor_pk).filter(|key| keys.contains(key)).collect())
    }

    pub async fn labors(&self, database: &DatabaseKey, keys: &[i64]) -> Result<Vec<Labor>> {
        self.store.entity(database)?.labors(&self.own(database, keys).await?).await
    }

    pub async fn work_counts(
        &self,
        database: &DatabaseKey,
        keys: &[i64],
    ) -> Result<BTreeMap<i64, WorkCounts>> {
        self.store.entity(database)?.work_counts(&self.own(database, keys).await?).await
    }

    pub async fn person(&self, member: MemberId) -> Result<Option<Person>> {
        self.may_know_more_of(member)?;
        let found = self.store.registration().user_with_links(member).await?;
        let Some((Seen { record: user, .. }, mut links)) = found else { return Ok(None) };
        links.sort_by(|a, b| a.database.cmp(&b.database));
        let place = async |link: &Link| {
            let rows = self.store.entity(&link.database)?.labors(link.labor_pk.as_slice()).await;
            Ok((self.database(&link.database)?, Holding::of(&user, link, rows.map(|mut rows| rows.pop()))))
        };
        let places = join_all(links.iter().map(place)).await.into_iter().collect::<Result<_>>()?;
        Ok(Some(Person { user, places }))
    }

    /// The User's places, production first.
    pub async fn holdings(&self, user: &User) -> Result<Vec<(Database, Holding)>> {
        let mut places = self.person(user.member_id).await?.map(|person| person.places).unwrap_or_default();
        places.sort_by_key(|(database, _)| database.purpose);
        Ok(places)
    }

    pub fn database(&self, key: &DatabaseKey) -> Result<Database> {
        Ok(self.store.config().database(key)?.clone())
    }

    /// Its name and whether it is on: what the sign-in page shows to anyone.
    pub fn provider_label(&self, key: &ProviderKey) -> Option<(String, bool)> {
        self.store.config().providers.get(key).map(|provider| (provider.name.clone(), provider.enabled))
    }
}
