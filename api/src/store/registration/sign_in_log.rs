//! Every sign-in, in or refused. None of it takes the journal's lock.

use std::net::IpAddr;

use chrono::{TimeDelta, Utc};
use entity::{
    applications::grant,
    sign_in::log_entry::{self, Column},
};
use rules::{DatabaseKey, MemberId, ProviderKey, User};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select,
    sea_query::{BinOper, Expr, Query},
};

pub use log_entry::Model as SignIn;

use super::{Registration, Session, Time, comparable};
use crate::{
    Result,
    store::{Page, Paging, connection::Connection, search::all_words},
};

/// An application that is opened this soon after a sign-in is what that was for.
const SAME_VISIT: TimeDelta = TimeDelta::minutes(10);

/// Where a sign-in comes from, and where it is going.
#[derive(Clone, Debug)]
pub struct Visit {
    pub address: IpAddr,
    /// Of an application that is registered.
    pub client_id: Option<String>,
}

/// What is known of someone who tries to sign in.
#[derive(Clone, Debug)]
pub struct SignInAttempt {
    pub visit: Visit,
    pub member: Option<MemberId>,
    pub name: Option<String>,
    pub email: Option<String>,
    /// None for a password.
    pub provider: Option<ProviderKey>,
    pub database: Option<DatabaseKey>,
}

#[derive(Clone, Debug, Default)]
pub struct SignInFilter {
    pub member: Option<MemberId>,
    pub from: Option<Time>,
    pub until: Option<Time>,
    pub refused: Option<bool>,
    pub provider: Option<ProviderKey>,
    pub database: Option<DatabaseKey>,
    pub search: Option<String>,
}

/// The log's entries from one moment until the next.
pub struct SignInCount {
    pub from: Time,
    pub until: Time,
    pub got_in: i64,
    pub refused: i64,
}

impl SignInAttempt {
    /// Of someone who has not shown who they are.
    pub fn unknown(visit: &Visit) -> Self {
        Self {
            visit: visit.clone(),
            member: None,
            name: None,
            email: None,
            provider: None,
            database: None,
        }
    }

    pub fn of(user: &User, visit: &Visit) -> Self {
        Self {
            member: Some(user.member_id),
            name: Some(user.name.clone()),
            email: user.email.clone(),
            ..Self::unknown(visit)
        }
    }

    /// Of someone who is signed in, and opens an application.
    pub fn in_session(session: &Session, visit: &Visit) -> Self {
        Self {
            provider: session.provider.clone(),
            ..Self::of(&session.user, visit)
        }
    }

    pub(super) fn row(&self, at: Time) -> log_entry::ActiveModel {
        log_entry::ActiveModel {
            id: NotSet,
            at: Set(at),
            member_id: Set(self.member.map(|member| member.0)),
            name: Set(self.name.clone()),
            email: Set(self.email.clone()),
            provider_key: Set(self.provider.as_ref().map(ToString::to_string)),
            address: Set(Some(self.visit.address.to_string())),
            client_id: Set(self.visit.client_id.clone()),
            database_key: Set(self.database.as_ref().map(ToString::to_string)),
            refusal: Set(None),
            case_reference: Set(None),
        }
    }
}

/// Before the grant is stored. It completes the session's own entry, or else gets one of its own,
/// unless it only renews an earlier grant.
pub(super) async fn log_grant(
    transaction: &Connection,
    session: &Session,
    new: &grant::Model,
    address: IpAddr,
) -> Result {
    let now = Utc::now();
    let was_for_this = Column::ClientId
        .is_null()
        .or(Column::ClientId.eq(&new.client_id));
    let completing = log_entry::Entity::update_many()
        .col_expr(Column::ClientId, new.client_id.as_str().into())
        .col_expr(Column::DatabaseKey, new.database_key.as_str().into())
        .filter(Column::Id.is_in(session.sign_in_id))
        .filter(Column::DatabaseKey.is_null())
        .filter(Column::At.gt(now - SAME_VISIT))
        .filter(was_for_this);
    if completing.exec(transaction).await?.rows_affected == 1 {
        return Ok(());
    }

    let earlier = grant::Entity::find()
        .filter(grant::Column::SessionDigest.eq(&new.session_digest))
        .filter(grant::Column::ClientId.eq(&new.client_id))
        .filter(grant::Column::DatabaseKey.eq(&new.database_key));
    if earlier.one(transaction).await?.is_some() {
        return Ok(());
    }

    let visit = Visit {
        address,
        client_id: Some(new.client_id.clone()),
    };
    let attempt = SignInAttempt {
        database: Some(new.database_key.as_str().into()),
        ..SignInAttempt::in_session(session, &visit)
    };
    log_entry::Entity::insert(attempt.row(now))
        .exec_without_returning(transaction)
        .await?;
    Ok(())
}

impl Registration {
    /// `case` is the reference of the case that it has, if any.
    pub async fn log_refusal(
        &self,
        attempt: &SignInAttempt,
        code: &str,
        case: Option<&str>,
    ) -> Result {
        let row = log_entry::ActiveModel {
            refusal: Set(Some(code.to_owned())),
            case_reference: Set(case.map(str::to_owned)),
            ..attempt.row(Utc::now())
        };
        log_entry::Entity::insert(row)
            .exec_without_returning(self.writes())
            .await?;
        Ok(())
    }

    /// One for each two neighbours among the moments.
    pub async fn sign_in_counts(&self, moments: &[Time]) -> Result<Vec<SignInCount>> {
        let periods = || moments.iter().zip(moments.iter().skip(1));
        // Each is counted in an index alone.
        let mut select = Query::select();
        for (from, until) in periods() {
            let all = log_entry::Entity::find()
                .select_only()
                .expr(Expr::cust("count(*)"))
                .filter(Column::At.gte(*from))
                .filter(Column::At.lt(*until));
            let refused = all.clone().filter(Column::Refusal.is_not_null());
            select.exprs([all.into_query(), refused.into_query()].map(Expr::from));
        }
        let row = self.db.query_one(&select).await?;
        let count = |index: usize| {
            row.as_ref()
                .map_or(Ok(0), |row| row.try_get_by_index(index))
        };

        let mut counts = Vec::new();
        for (index, (&from, &until)) in periods().enumerate() {
            let refused = count(index * 2 + 1)?;
            let got_in = count(index * 2)? - refused;
            counts.push(SignInCount {
                from,
                until,
                got_in,
                refused,
            });
        }
        Ok(counts)
    }

    /// Newest first, unless it is reversed.
    pub async fn sign_in_page(
        &self,
        filter: &SignInFilter,
        paging: &Paging,
    ) -> Result<Page<SignIn>> {
        let provider = filter.provider.as_ref().map(|key| comparable(key.as_str()));
        let database = filter.database.as_ref().map(|key| comparable(key.as_str()));
        let is_refused = |refused| {
            if refused {
                Column::Refusal.is_not_null()
            } else {
                Column::Refusal.is_null()
            }
        };
        let has_words = |text| {
            all_words(
                &self.db,
                text,
                &["name", "email", "address", "case_reference"],
            )
        };
        let conditions = Condition::all()
            .add_option(filter.member.map(|member| Column::MemberId.eq(member.0)))
            .add_option(filter.from.map(|from| Column::At.gte(from)))
            .add_option(filter.until.map(|until| Column::At.lt(until)))
            .add_option(filter.refused.map(is_refused))
            .add_option(provider.transpose()?.map(|key| Column::ProviderKey.eq(key)))
            .add_option(database.transpose()?.map(|key| Column::DatabaseKey.eq(key)))
            .add_option(filter.search.as_deref().map(has_words));

        let (order, is_past) = paging.by_age();
        let past_cursor = paging
            .after
            .as_deref()
            .map(|cursor| past(cursor, is_past))
            .transpose()?;
        let rest = |all: Select<_>| {
            all.filter(Condition::all().add_option(past_cursor))
                .order_by(Column::At, order.clone())
                .order_by(Column::Id, order)
        };
        let cursor = |row: &SignIn| format!("{} {}", row.id, row.at.to_rfc3339());
        let all = log_entry::Entity::find().filter(conditions);
        Ok(paging.fetch(&self.db, all, rest, cursor).await?)
    }
}

fn past(cursor: &str, is_past: BinOper) -> Result<Expr> {
    let parts = |(id, at): (&str, &str)| Some((id.parse::<i64>().ok()?, at.parse::<Time>().ok()?));
    let (id, at) = cursor
        .split_once(' ')
        .and_then(parts)
        .ok_or_else(Paging::bad_cursor)?;
    let key = Expr::tuple([Expr::col(Column::At), Expr::col(Column::Id)]);
    Ok(key.binary(is_past, Expr::tuple([Expr::value(at), Expr::value(id)])))
}
