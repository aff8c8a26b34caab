//! What a resolver has: the caller's handles, and loaders that go through them.

use std::{collections::BTreeMap, sync::Arc};

use async_graphql::Context;
use futures_util::future::{join, join_all};
use rules::{DatabaseKey, Labor, LaborKey, Link, Login, MemberId, Step, User};

use super::engine::{Allowance, Asked, Batches, Loader};
use crate::{
    Result,
    access::{Caller, LinkEnd},
    store::{Change, WithLastSignIn, WorkCounts},
};

pub type SharedUser = Arc<WithLastSignIn<User>>;

/// What the resolvers of one request share.
pub struct Scope {
    pub caller: Caller,
    pub public_url: Arc<str>,
    pub batches: Batches,
    pub allowance: Allowance,
    users: Loader<MemberId, SharedUser>,
    logins: Loader<MemberId, Vec<WithLastSignIn<Login>>>,
    links: Loader<MemberId, Vec<Link>>,
    passwords: Loader<MemberId, ()>,
    second_factors: Loader<MemberId, ()>,
    withheld: Loader<MemberId, Vec<(MemberId, DatabaseKey)>>,
    with_links: Loader<MemberId, (SharedUser, Arc<[Link]>)>,
    holders: Loader<LaborKey, (SharedUser, Link)>,
    labors: Loader<i64, Arc<Labor>, DatabaseKey>,
    work: Loader<i64, WorkCounts, DatabaseKey>,
    changes: Loader<i64, Change>,
    undoers: Loader<i64, Change>,
    /// A lane for each start and count.
    steps: Loader<i64, Vec<Step>, (usize, usize)>,
}

pub fn scope<'a>(ctx: &Context<'a>) -> &'a Scope {
    ctx.data_unchecked::<Arc<Scope>>()
}

pub fn caller<'a>(ctx: &Context<'a>) -> &'a Caller {
    &scope(ctx).caller
}

fn keyed<K: Ord, V>(values: Vec<V>, key: fn(&V) -> K) -> BTreeMap<K, V> {
    values
        .into_iter()
        .map(|value| (key(&value), value))
        .collect()
}

fn grouped<K: Ord, V>(values: Vec<V>, key: fn(&V) -> K) -> BTreeMap<K, Vec<V>> {
    let mut groups = BTreeMap::<K, Vec<V>>::new();
    for value in values {
        groups.entry(key(&value)).or_default().push(value);
    }
    groups
}

impl Scope {
    pub fn new(
        caller: Caller,
        public_url: Arc<str>,
        read_only: bool,
        allowance: Allowance,
    ) -> Self {
        Self {
            caller,
            allowance,
            public_url,
            batches: Batches::new(read_only),
            users: Loader::default(),
            logins: Loader::default(),
            links: Loader::default(),
            passwords: Loader::default(),
            second_factors: Loader::default(),
            withheld: Loader::default(),
            with_links: Loader::default(),
            holders: Loader::default(),
            labors: Loader::default(),
            work: Loader::default(),
            changes: Loader::default(),
            undoers: Loader::default(),
            steps: Loader::default(),
        }
    }

    fn ask_user(&self, member: MemberId) -> Result<Asked<MemberId, SharedUser>> {
        self.users.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let users = records.users(&members).await?;
                let users: Vec<_> = users.into_iter().map(Arc::new).collect();
                Ok(keyed(users, |user| user.record.member_id))
            })
        })
    }

    fn ask_links(&self, member: MemberId) -> Result<Asked<MemberId, Vec<Link>>> {
        self.links.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let links = records.links(&members).await?;
                Ok(grouped(links, |link| link.member_id))
            })
        })
    }

    fn ask_labor(&self, key: &LaborKey) -> Result<Asked<i64, Arc<Labor>>> {
        self.labors.ask(&self.batches, &key.database, key.pk, || {
            let records = self.caller.records()?;
            let database = key.database.clone();
            Ok(|keys: Vec<i64>| async move {
                if records.database(&database).is_err() {
                    return Ok(BTreeMap::new());
                }
                let labors = records.labors(&database, &keys).await?;
                Ok(labors
                    .into_iter()
                    .map(|labor| (labor.labor_pk, Arc::new(labor)))
                    .collect())
            })
        })
    }

    pub async fn user(&self, member: MemberId) -> Result<Option<SharedUser>> {
        self.ask_user(member)?.answer().await
    }

    pub async fn links(&self, member: MemberId) -> Result<Vec<Link>> {
        Ok(self.ask_links(member)?.answer().await?.unwrap_or_default())
    }

    pub async fn labor(&self, key: &LaborKey) -> Result<Option<Arc<Labor>>> {
        self.ask_labor(key)?.answer().await
    }

    /// Both in one statement.
    pub async fn user_with_links(
        &self,
        member: MemberId,
    ) -> Result<Option<(SharedUser, Arc<[Link]>)>> {
        let asked = self.with_links.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let people = records.users_with_links(&members).await?.into_iter();
                Ok(people
                    .map(|(user, links)| (user.record.member_id, (Arc::new(user), links.into())))
                    .collect())
            })
        })?;
        asked.answer().await
    }

    /// Loads both ends of these links at once. A page whose items then never have to wait takes far
    /// less time and memory. What fails is left for the fields to report.
    pub async fn preload_ends(&self, links: Vec<&Link>) -> Result {
        // The keys go in batches, so it is enough to wait for one key of each.
        let mut last_user = None;
        let mut last_labors = BTreeMap::new();
        for link in links {
            last_user = Some(self.ask_user(link.member_id)?);
            if let Some(key) = link.labor_key() {
                last_labors.insert(&link.database, self.ask_labor(&key)?);
            }
        }

        let users = join_all(last_user.map(Asked::answer));
        let labors = join_all(last_labors.into_values().map(Asked::answer));
        join(users, labors).await;
        Ok(())
    }

    pub async fn link_end(&self, user: &User, link: &Link) -> LinkEnd {
        match link.labor_key() {
            Some(key) => LinkEnd::of(user, link, self.labor(&key).await),
            None => LinkEnd::of(user, link, Ok(None)),
        }
    }

    pub async fn logins(&self, member: MemberId) -> Result<Vec<WithLastSignIn<Login>>> {
        let asked = self.logins.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let logins = records.logins(&members).await?;
                Ok(grouped(logins, |login| login.record.member_id))
            })
        })?;
        Ok(asked.answer().await?.unwrap_or_default())
    }

    pub async fn has_password(&self, member: MemberId) -> Result<bool> {
        let asked = self.passwords.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let found = records.with_passwords(&members).await?;
                Ok(found.into_iter().map(|member| (member, ())).collect())
            })
        })?;
        Ok(asked.answer().await?.is_some())
    }

    pub async fn has_second_factor(&self, member: MemberId) -> Result<bool> {
        let asked = self.second_factors.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let found = records.with_second_factors(&members).await?;
                Ok(found.into_iter().map(|member| (member, ())).collect())
            })
        })?;
        Ok(asked.answer().await?.is_some())
    }

    /// The databases that a person has taken from the User, and that they have not got since.
    pub async fn withheld(&self, member: MemberId) -> Result<Vec<DatabaseKey>> {
        let asked = self.withheld.ask(&self.batches, &(), member, || {
            let records = self.caller.records()?;
            Ok(|members: Vec<MemberId>| async move {
                let withheld = records.withheld(&members).await?;
                Ok(grouped(withheld, |(member, _)| *member))
            })
        })?;
        let links = self.links(member).await?;
        let withheld = asked.answer().await?.unwrap_or_default();
        let keys = withheld.into_iter().map(|(_, key)| key);
        Ok(keys
            .filter(|key| links.iter().all(|link| link.database != *key))
            .collect())
    }

    /// The link that has this Labor's key, with its User.
    pub async fn holder(&self, labor: LaborKey) -> Result<Option<(SharedUser, Link)>> {
        let asked = self.holders.ask(&self.batches, &(), labor, || {
            let records = self.caller.records()?;
            Ok(|keys: Vec<LaborKey>| async move {
                let holders = records.holders(&keys).await?;
                let by_labor =
                    |(user, link): (_, Link)| Some((link.labor_key()?, (Arc::new(user), link)));
                Ok(holders.into_iter().filter_map(by_labor).collect())
            })
        })?;
        asked.answer().await
    }

    pub async fn work(&self, key: LaborKey) -> Result<WorkCounts> {
        let asked = self.work.ask(&self.batches, &key.database, key.pk, || {
            let records = self.caller.records()?;
            let database = key.database.clone();
            Ok(|keys: Vec<i64>| async move { records.work_counts(&database, &keys).await })
        })?;
        Ok(asked.answer().await?.unwrap_or_default())
    }

    pub async fn change(&self, id: i64) -> Result<Option<Change>> {
        let asked = self.changes.ask(&self.batches, &(), id, || {
            let support = self.caller.support()?;
            Ok(|ids: Vec<i64>| async move {
                let changes = support.changes(&ids).await?;
                Ok(keyed(changes, |change| change.id))
            })
        })?;
        asked.answer().await
    }

    /// The latest change that undid this one.
    pub async fn undoer(&self, id: i64) -> Result<Option<Change>> {
        let asked = self.undoers.ask(&self.batches, &(), id, || {
            let support = self.caller.support()?;
            Ok(|ids: Vec<i64>| async move {
                let undoers = support.undoers(&ids).await?;
                Ok(keyed(undoers, |undoer| undoer.undoes.unwrap_or_default()))
            })
        })?;
        asked.answer().await
    }

    pub async fn steps(&self, change: i64, start: usize, count: usize) -> Result<Vec<Step>> {
        let asked = self.steps.ask(&self.batches, &(start, count), change, || {
            let support = self.caller.support()?;
            Ok(move |ids: Vec<i64>| async move {
                let steps = support.steps(&ids, start, count).await?;
                Ok(steps.into_iter().collect())
            })
        })?;
        Ok(asked.answer().await?.unwrap_or_default())
    }
}
