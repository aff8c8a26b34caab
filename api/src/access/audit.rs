//! The auditor's reports, as pages and as CSV.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{SecondsFormat, TimeDelta, Utc};
use rules::{
    Database, DatabaseKey, ErrorCode, Problem, User,
    history::access::{Access, CAVEAT},
};
use tokio::task::block_in_place;

use super::handles::Support;
use crate::{
    Error, Result,
    store::{
        BATCH, Change, ChangeFilter, Page, Paging, SignIn, SignInCount, SignInFilter, Time,
        UserFilter, WithLastSignIn,
    },
};

/// As many as a file may have on its way in.
const MOST_ROWS: usize = 200_000;
const MOST_DAYS: i32 = 36_500;
const MOST_MOMENTS: usize = 100;

impl UserFilter {
    /// With only those who have not signed in for so many days.
    pub fn dormant_for(self, days: i32) -> Result<Self> {
        if !(0..=MOST_DAYS).contains(&days) {
            return Err(Problem::invalid(format!("The days are from 0 to {MOST_DAYS}.")).into());
        }
        Ok(Self {
            dormant_since: Some(Utc::now() - TimeDelta::days(days.into())),
            ..self
        })
    }
}

impl Support {
    pub async fn sign_in_page(
        &self,
        filter: &SignInFilter,
        paging: &Paging,
    ) -> Result<Page<SignIn>> {
        self.store.registration().sign_in_page(filter, paging).await
    }

    pub async fn sign_in_counts(&self, moments: &[Time]) -> Result<Vec<SignInCount>> {
        if !(2..=MOST_MOMENTS).contains(&moments.len()) || !moments.is_sorted() {
            let message = format!("Give from 2 to {MOST_MOMENTS} moments, the earliest first.");
            return Err(Problem::invalid(message).at("moments").into());
        }
        self.store.registration().sign_in_counts(moments).await
    }

    /// Also for a database that has been removed since.
    pub async fn access_at(&self, database: &DatabaseKey, at: Time) -> Result<Vec<Access>> {
        match self.store.registration().access_at(database, at).await? {
            Some(access) => Ok(access),
            None => self.must_exist(database, "database").map(|()| Vec::new()),
        }
    }

    /// By key. Of two that have had one key, the later.
    pub async fn removed_databases(&self) -> Result<Vec<Database>> {
        let config = self.store.config();
        let removed = self.store.registration().removed_databases().await?;
        let gone = removed
            .into_iter()
            .filter(|database| !config.databases.contains_key(&database.key));
        let by_key: BTreeMap<_, _> = gone
            .map(|database| (database.key.clone(), database))
            .collect();
        Ok(by_key.into_values().collect())
    }

    pub async fn export_sign_ins(&self, filter: &SignInFilter) -> Result<String> {
        let header = [
            "at",
            "outcome",
            "member_id",
            "name",
            "email",
            "provider",
            "address",
            "application",
            "database",
            "case",
        ];
        let row = |entry: SignIn| {
            [
                Some(cell(entry.at)),
                entry.refusal.or_else(|| Some("SIGNED_IN".to_owned())),
                entry.member_id.map(|member| member.to_string()),
                entry.name,
                entry.email,
                entry.provider_key.or_else(|| Some("(password)".to_owned())),
                entry.address,
                entry.client_id,
                entry.database_key,
                entry.case_reference,
            ]
        };
        let entries = whole(self.sign_in_page(filter, &Paging::first(MOST_ROWS)).await?)?;
        Ok(block_in_place(|| {
            sheets::to_csv(header, entries.into_iter().map(row))
        }))
    }

    pub async fn export_access(&self, database: &DatabaseKey, at: Time) -> Result<String> {
        let access = self.access_at(database, at).await?;
        let ids: BTreeSet<i64> = access.iter().map(|own| own.granted_by.change).collect();
        let mut changes = BTreeMap::new();
        for batch in Vec::from_iter(ids).chunks(BATCH) {
            let found = self.changes(batch).await?;
            changes.extend(found.into_iter().map(|change| (change.id, change)));
        }

        let header = [
            "database",
            "at",
            "member_id",
            "name",
            "email",
            "labor_id",
            "since",
            "change",
            "summary",
            "actor",
            "reason",
            "caveat",
        ];
        let row = |own: Access| {
            let change = changes.get(&own.granted_by.change);
            [
                Some(database.to_string()),
                Some(cell(at)),
                Some(own.user.member_id.to_string()),
                Some(own.user.name),
                own.user.email,
                Some(own.labor_id.to_string()),
                Some(cell(own.granted_by.at)),
                Some(own.granted_by.change.to_string()),
                change.map(|change| change.plan.summary.clone()),
                change.map(|change| change.actor.name.clone()),
                change.and_then(|change| change.reason.clone()),
                Some(CAVEAT.to_owned()),
            ]
        };
        Ok(block_in_place(|| {
            sheets::to_csv(header, access.into_iter().map(row))
        }))
    }

    /// The active Users who have not signed in for so many days.
    pub async fn export_dormant_users(&self, days: i32) -> Result<String> {
        let active = UserFilter {
            active: Some(true),
            ..UserFilter::default()
        };
        let filter = active.dormant_for(days).map_err(|error| error.at("days"))?;
        let users = self
            .user_page(&filter, &Paging::everything())
            .await?
            .into_items();

        let header = [
            "member_id",
            "name",
            "email",
            "role",
            "last_sign_in",
            "ends_at",
        ];
        let row = |WithLastSignIn {
                       record: user,
                       last_sign_in_at,
                   }: WithLastSignIn<User>| {
            [
                Some(user.member_id.to_string()),
                Some(user.name),
                user.email,
                user.role.map(|role| role.name().to_owned()),
                last_sign_in_at.map(cell),
                user.ends_at.map(cell),
            ]
        };
        Ok(block_in_place(|| {
            sheets::to_csv(header, users.into_iter().map(row))
        }))
    }

    pub async fn export_changes(&self, filter: ChangeFilter) -> Result<String> {
        let header = [
            "change",
            "at",
            "actor",
            "actor_member_id",
            "kind",
            "summary",
            "reason",
            "steps",
            "undoes",
        ];
        let row = |change: Change| {
            [
                Some(change.id.to_string()),
                Some(cell(change.at)),
                Some(change.actor.name),
                change.actor.member_id.map(|member| member.to_string()),
                Some(change.plan.kind.to_string()),
                Some(change.plan.summary),
                change.reason,
                Some(change.step_count.to_string()),
                change.undoes.map(|id| id.to_string()),
            ]
        };
        let changes = whole(self.change_page(filter, &Paging::first(MOST_ROWS)).await?)?;
        Ok(block_in_place(|| {
            sheets::to_csv(header, changes.into_iter().map(row))
        }))
    }
}

fn cell(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// An auditor must not be handed a part that looks like the whole.
fn whole<T>(page: Page<T>) -> Result<Vec<T>> {
    if page.has_next {
        let message = format!("That is more than {MOST_ROWS} rows. Export a shorter time.");
        return Err(Error::new(ErrorCode::LimitExceeded, message).at("filter"));
    }
    Ok(page.into_items())
}
