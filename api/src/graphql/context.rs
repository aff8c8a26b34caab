//! What a resolver has: the caller's handles, and loaders that go through them.

use std::{collections::BTreeMap, sync::Arc};

use async_graphql::Context;
use rules::{DatabaseKey, Labor, LaborKey, Link, Login, MemberId, Step, User};

use super::engine::{Batches, Loader};
use crate::{
    Result,
    access::{Caller, Holding},
    store::{Change, Seen},
};

pub struct Scope {
    pub caller: Caller,
    pub public_url: Arc<str>,
    pub batches: Batches,
    users: Loader<MemberId, Arc<Seen<User>>>,
    logins: Loader<MemberId, Vec<Seen<Login>>>,
    links: Loader<MemberId, Vec<Link>>,
    passwords: Loader<MemberId, ()>,
    links_to: Loader<LaborKey, Link>,
    labors: Loader<i64, Labor, DatabaseKey>,
    work: Loader<i64, BTreeMap<String, i64>, DatabaseKey>,
    changes: Loader<i64, Change>,
    undoers: Loader<i64, Change>,
    steps: Loader<i64, Vec<Step>, (usize, usize)>,
}

pub fn scope<'a>(ctx: &Context<'a>) -> &'a Scope {
    ctx.data_unchecked::<Arc<Scope>>()
}

pub fn caller<'a>(ctx: &Context<'a>) -> &'a Caller {
    &scope(ctx).caller
}

fn keyed<K: Ord, V>(values: Vec<V>, key: fn(&V) -> K) -> BTreeMap<K, V> {
    values.into_iter().map(|value| (key(&value), value)).collect()
}

fn grouped<K: Ord, V>(values: Vec<V>, key: fn(&V) -> K) -> BTreeMap<K, Vec<V>> {
    let mut groups = BTreeMap::<K, Vec<V>>::new();
    values.into_iter().for_each(|value| groups.entry(key(&value)).or_default().push(value));
    groups
}

impl Scope {
    pub fn new(caller: Caller, public_url: Arc<str>) -> Self {
        Self {
            caller,
            public_url,
            batches: Batches::default(),
            users: Loader::default(),
            logins: Loader::default(),
            links: Loader::default(),
            passwords: Loader::default(),
            links_to: Loader::default(),
            labors: Loader::default(),
            work: Loader::default(),
            changes: Loader::default(),
            undoers: Loader::default(),
            steps: Loader::default(),
        }
    }

    pub async fn user(&self, member: MemberId) -> Result<Option<Arc<Seen<User>>>> {
        let records = self.caller.records()?;
        let fetch = |keys: Vec<_>| async move {
            Ok(records
                .users(&keys)
                .await?
                .into_iter()
                .map(|user| (user.record.member_id, Arc::new(user)))
                .collect())
        };
        self.users.load(&self.batches, (), member, fetch).await
    }

    pub async fn logins(&self, member: MemberId) -> Result<Vec<Seen<Login>>> {
        let records = self.caller.records()?;
        let fetch = |keys: Vec<_>| async move {
            Ok(grouped(records.logins(&keys).await?, |login| login.record.member_id))
        };
        Ok(self.logins.load(&self.batches, (), member, fetch).await?.unwrap_or_default())
    }

    pub async fn links(&self, member: MemberId) -> Result<Vec<Link>> {
        let records = self.caller.records()?;
        let fetch =
            |keys: Vec<_>| async move { Ok(grouped(records.links(&keys).await?, |link| link.member_id)) };
        Ok(self.links.load(&self.batches, (), member, fetch).await?.unwrap_or_default())
    }

    pub async fn has_password(&self, member: MemberId) -> Result<bool> {
        let records = self.caller.records()?;
        let fetch = |keys: Vec<_>| async move {
            Ok(records.with_passwords(&keys).await?.into_iter().map(|member| (member, ())).collect())
        };
        Ok(self.passwords.load(&self.batches, (), member, fetch).await?.is_some())
    }

    pub async fn link_to(&self, labor: LaborKey) -> Result<Option<Link>> {
        let records = self.caller.records()?;
        let fetch = |keys: Vec<_>| async move {
            Ok(records
                .links_to(&keys)
                .await?
                .into_iter()
                .filter_map(|link| Some((link.labor_key()?, link)))
                .collect())
        };
        self.links_to.load(&self.batches, (), labor, fetch).await
    }

    pub async fn labor(&self, key: &LaborKey) -> Result<Option<Labor>> {
        let (records, database) = (self.caller.records()?, key.database.clone());
        if records.database(&database).is_err() {
            return Ok(None);
        }
        let fetch = |keys: Vec<_>| async move {
            Ok(keyed(records.labors(&database, &keys).await?, |labor| labor.labor_pk))
        };
        self.labors.load(&self.batches, key.database.clone(), key.pk, fetch).await
    }

    pub async fn holding(&self, user: &User, link: &Link) -> Holding {
        match link.labor_key() {
            Some(key) => Holding::of(user, link, self.labor(&key).await),
            None => Holding::of(user, link, Ok(None)),
        }
    }

    pub async fn work(&self, key: LaborKey) -> Result<BTreeMap<String, i64>> {
        let (records, database) = (self.caller.records()?, key.database.clone());
        let fetch = |keys: Vec<_>| async move { records.work_counts(&database, &keys).await };
        Ok(self.work.load(&self.batches, key.database, key.pk, fetch).await?.unwrap_or_default())
    }

    pub async fn change(&self, id: i64) -> Result<Option<Change>> {
        let support = self.caller.support()?;
        let fetch =
            |keys: Vec<_>| async move { Ok(keyed(support.changes(&keys).await?, |change| change.id)) };
        self.changes.load(&self.batches, (), id, fetch).await
    }

    /// The latest change that undid this one.
    pub async fn undoer(&self, id: i64) -> Result<Option<Change>> {
        let support = self.caller.support()?;
        let fetch = |keys: Vec<_>| async move {
            Ok(keyed(support.undoers(&keys).await?, |undo| undo.undoes.unwrap_or_default()))
        };
        self.undoers.load(&self.batches, (), id, fetch).await
    }

    pub async fn steps(&self, change: i64, start: usize, count: usize) -> Result<Vec<Step>> {
        let support = self.caller.support()?;
        let fetch = move |keys: Vec<_>| async move {
            Ok(support.steps(&keys, start, count).await?.into_iter().collect())
        };
        Ok(self.steps.load(&self.batches, (start, count), change, fetch).await?.unwrap_or_default())
    }
}
