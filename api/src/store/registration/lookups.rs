//! The most frequent reads of Users and links.
//!
//! Their statements are written out, and their columns read by position. Building a statement and
//! finding each column by name took more time than the database did.

use entity::{user, user_container_resource as resource};
use rules::{LaborKey, Link, MemberId, User};
use sea_orm::{DbErr, QueryResult, Statement, TryGetable};

use super::{
    PATIENCE, Registration, WithLastSignIn,
    people::{to_link, to_user},
};
use crate::{
    Result,
    store::{
        coalesce::{Coalescer, Keyed},
        connection::Connection,
    },
};

const USER: &str = "u.member_id, u.user_guid, u.name, u.email, u.active, u.role, u.moved_to, \
                    u.ends_at, u.departure, u.erased, u.last_sign_in_at";
const LINK: &str = "l.database_key, l.labor_pk, l.labor_id, l.seen_guid, l.suspended, l.by_hand";

pub(super) struct Lookups {
    users: Coalescer<user::Model>,
    with_links: Coalescer<UserWithLink>,
    holders: Coalescer<Holder>,
}

impl Default for Lookups {
    fn default() -> Self {
        Self {
            users: Coalescer::new(PATIENCE, select_users),
            with_links: Coalescer::new(PATIENCE, select_with_links),
            holders: Coalescer::new(PATIENCE, select_holders),
        }
    }
}

/// Reads a row from left to right.
struct Columns<'a>(&'a QueryResult, usize);

impl Columns<'_> {
    fn next<T: TryGetable>(&mut self) -> Result<T, DbErr> {
        self.1 += 1;
        self.0.try_get_by_index(self.1 - 1)
    }

    /// As in [`USER`].
    fn user(&mut self) -> Result<user::Model, DbErr> {
        Ok(user::Model {
            member_id: self.next()?,
            user_guid: self.next()?,
            name: self.next()?,
            email: self.next()?,
            email_key: None,
            active: self.next()?,
            role: self.next()?,
            moved_to: self.next()?,
            ends_at: self.next()?,
            departure: self.next()?,
            erased: self.next()?,
            last_sign_in_at: self.next()?,
        })
    }

    /// As in [`LINK`]. None where a join has found none.
    fn link(&mut self, member_id: i64) -> Result<Option<Link>, DbErr> {
        let Some(database_key) = self.next()? else {
            return Ok(None);
        };
        Ok(Some(to_link(resource::Model {
            member_id,
            database_key,
            labor_pk: self.next()?,
            labor_id: self.next()?,
            seen_guid: self.next()?,
            suspended: self.next()?,
            by_hand: self.next()?,
        })))
    }
}

fn select_users(db: &Connection, members: Vec<i64>) -> Statement {
    let start = format!("SELECT {USER} FROM user_account u WHERE u.member_id");
    db.statement_among(&start, members)
}

impl Keyed for user::Model {
    type Key = i64;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        Columns(row, 0).user()
    }

    fn key(&self) -> &i64 {
        &self.member_id
    }
}

#[derive(Clone)]
struct UserWithLink {
    user: user::Model,
    link: Option<Link>,
}

fn select_with_links(db: &Connection, members: Vec<i64>) -> Statement {
    let start = format!(
        "SELECT {USER}, {LINK} FROM user_account u \
         LEFT JOIN user_container_resource l ON l.member_id = u.member_id WHERE u.member_id"
    );
    db.statement_among(&start, members)
}

impl Keyed for UserWithLink {
    type Key = i64;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let mut columns = Columns(row, 0);
        let user = columns.user()?;
        let link = columns.link(user.member_id)?;
        Ok(Self { user, link })
    }

    fn key(&self) -> &i64 {
        &self.user.member_id
    }
}

#[derive(Clone)]
struct Holder {
    labor: LaborKey,
    user: user::Model,
    link: Link,
}

fn select_holders(db: &Connection, labors: Vec<LaborKey>) -> Statement {
    let mut databases: Vec<&str> = labors.iter().map(|labor| labor.database.as_str()).collect();
    databases.dedup();
    let (in_database, databases) = db.among(1, databases.into_iter().map(str::to_owned).collect());
    let (has_key, keys) = db.among(2, labors.iter().map(|labor| labor.pk).collect());
    let select = format!(
        "SELECT {USER}, {LINK} FROM user_container_resource l \
         JOIN user_account u ON u.member_id = l.member_id \
         WHERE l.database_key {in_database} AND l.labor_pk {has_key}"
    );
    db.statement(&select, [databases, keys])
}

impl Keyed for Holder {
    type Key = LaborKey;

    fn from_row(row: &QueryResult) -> Result<Self, DbErr> {
        let UserWithLink { user, link } = UserWithLink::from_row(row)?;
        let missing = || DbErr::Custom("a link that was found by its Labor has none".to_owned());
        let link = link.ok_or_else(missing)?;
        let labor = link.labor_key().ok_or_else(missing)?;
        Ok(Self { labor, user, link })
    }

    fn key(&self) -> &LaborKey {
        &self.labor
    }
}

fn numbers(members: &[MemberId]) -> Vec<i64> {
    members.iter().map(|member| member.0).collect()
}

impl Registration {
    pub(super) async fn users_among(
        &self,
        members: &[MemberId],
    ) -> Result<Vec<WithLastSignIn<User>>> {
        let rows = self.lookups.users.read(&self.db, numbers(members)).await?;
        rows.into_iter().map(to_user).collect()
    }

    /// Those who exist, each with their links.
    pub async fn users_with_links(
        &self,
        members: &[MemberId],
    ) -> Result<Vec<(WithLastSignIn<User>, Vec<Link>)>> {
        let mut people: Vec<(WithLastSignIn<User>, Vec<Link>)> = Vec::new();
        for row in self
            .lookups
            .with_links
            .read(&self.db, numbers(members))
            .await?
        {
            match people.last_mut() {
                Some((last, links)) if last.record.member_id.0 == row.user.member_id => {
                    links.extend(row.link)
                }
                _ => people.push((to_user(row.user)?, Vec::from_iter(row.link))),
            }
        }
        Ok(people)
    }

    /// The links that have these labors' keys, each with its User.
    pub async fn holders(&self, labors: &[LaborKey]) -> Result<Vec<(WithLastSignIn<User>, Link)>> {
        let rows = self.lookups.holders.read(&self.db, labors.to_vec()).await?;
        rows.into_iter()
            .map(|row| Ok((to_user(row.user)?, row.link)))
            .collect()
    }
}
