//! The plant was built in a few seconds. This spreads its history over half a year, and adds the
//! sign-ins of those months, straight into the demo's own tables.

use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
};

use chrono::{Datelike, DurationRound, TimeDelta, Utc};
use entity::{
    external_login,
    history::{change, change_party},
    sign_in::log_entry,
    user, user_container_resource as link,
};
use rules::Kind;
use sea_orm::{
    ActiveValue::NotSet, ColumnTrait, DatabaseConnection, EntityTrait, IntoActiveModel,
    QueryFilter, QueryOrder,
};

use super::workforce;
use crate::{
    Error, Result,
    store::{BATCH, Time},
};

const DAYS: i64 = 180;
const APPLICATIONS: [&str; 2] = ["work-orders", "shift-reports"];

pub async fn build(folder: &Path) -> Result {
    let db = workforce::connect(&folder.join("registration.sqlite")).await?;
    let now = Utc::now();
    let times = spread_history(&db, now).await?;

    // Their first sign-ins were real, and come again below at the time of their change.
    let first_ones = log_entry::Entity::delete_many().filter(log_entry::Column::Refusal.is_null());
    first_ones.exec(&db).await?;
    for user in user::Entity::find().all(&db).await? {
        if user.last_sign_in_at.is_some() || user.role.is_some() {
            add_sign_ins(&db, &user, &times, now).await?;
        }
    }
    Ok(db.close().await?)
}

/// Returns the changes by their numbers. The gaps shrink, so that the newest are from the last few days.
async fn spread_history(
    db: &DatabaseConnection,
    now: Time,
) -> Result<BTreeMap<i64, change::Model>> {
    let changes = change::Entity::find()
        .order_by_desc(change::Column::Id)
        .all(db)
        .await?;
    let all = changes.len() as i64;
    let mut spread = BTreeMap::new();
    for (newer, change) in (1..).zip(changes) {
        let linear = TimeDelta::days(DAYS).num_minutes() * newer / all;
        let at = now - TimeDelta::minutes(linear * Ord::min(newer * 3, all) / all);
        change::Entity::update_many()
            .col_expr(change::Column::At, at.into())
            .filter(change::Column::Id.eq(change.id))
            .exec(db)
            .await?;
        spread.insert(change.id, change::Model { at, ..change });
    }
    Ok(spread)
}

async fn add_sign_ins(
    db: &DatabaseConnection,
    user: &user::Model,
    history: &BTreeMap<i64, change::Model>,
    now: Time,
) -> Result {
    let member = user.member_id;
    let parties = change_party::Entity::find()
        .filter(change_party::Column::Party.eq(format!("user:{member}")))
        .order_by_asc(change_party::Column::ChangeId);
    let parties = parties.all(db).await?;
    let theirs: Vec<&change::Model> = parties
        .iter()
        .filter_map(|party| history.get(&party.change_id))
        .collect();
    let is_a_start = |change: &&&change::Model| {
        [Kind::SignIn, Kind::AddLogin]
            .map(|kind| kind.to_string())
            .contains(&change.kind)
    };
    let Some(first) = theirs.iter().find(is_a_start).map(|change| change.at) else {
        return Ok(());
    };
    let last = match theirs.get(1) {
        Some(leaving) if !user.active => leaving.at,
        // Some have drifted away, and no one has offboarded them.
        _ if user.role.is_none() && scatter(member, 0) % 6 == 0 => {
            Ord::min(now, first + TimeDelta::days(member % 30))
        }
        _ => now,
    };

    let login = external_login::Entity::find().filter(external_login::Column::MemberId.eq(member));
    let provider = login.one(db).await?.map(|login| login.provider_key);
    let links = link::Entity::find().filter(link::Column::MemberId.eq(member));
    let has_test = links
        .filter(link::Column::DatabaseKey.eq("test"))
        .one(db)
        .await?
        .is_some();

    let times = shifts(member, first, last)?;
    let entry = |at: &Time| entry(user, provider.as_deref(), has_test, *at);
    for batch in times.chunks(BATCH) {
        log_entry::Entity::insert_many(batch.iter().map(entry))
            .exec_without_returning(db)
            .await?;
    }

    let newest = times.last().copied();
    user::Entity::update_many()
        .col_expr(user::Column::LastSignInAt, newest.into())
        .filter(user::Column::MemberId.eq(member))
        .exec(db)
        .await?;
    external_login::Entity::update_many()
        .col_expr(external_login::Column::LastSignInAt, newest.into())
        .filter(external_login::Column::MemberId.eq(member))
        .exec(db)
        .await?;
    Ok(())
}

/// Their first sign-in, and then the start of most of their shifts: five days a week, on one of three.
fn shifts(member: i64, first: Time, last: Time) -> Result<Vec<Time>> {
    let midnight = first
        .duration_trunc(TimeDelta::days(1))
        .map_err(Error::internal)?;
    let hour = [6, 6, 14, 22][member as usize % 4];
    let starts = (1..=DAYS).map(|day| {
        let seconds_off = scatter(member, day) % 1500 - 1200;
        midnight + TimeDelta::days(day) + TimeDelta::hours(hour) + TimeDelta::seconds(seconds_off)
    });
    let is_worked = |start: &Time| {
        let weekday = (i64::from(start.weekday().num_days_from_monday()) + member % 3) % 7;
        *start < last && weekday < 5 && scatter(member, start.timestamp()) % 9 > 0
    };
    Ok([first]
        .into_iter()
        .chain(starts.filter(is_worked))
        .collect())
}

fn entry(
    user: &user::Model,
    provider: Option<&str>,
    has_test: bool,
    at: Time,
) -> log_entry::ActiveModel {
    let luck = scatter(user.member_id, at.timestamp_millis());
    let is_staff = user.role.is_some();
    let is_refused = luck % 97 == 0;
    let is_known = !is_refused && !user.erased;
    let database = if has_test && luck % 13 == 0 {
        "test"
    } else {
        "prod"
    };
    let application = APPLICATIONS[usize::from(luck % 8 == 0)];

    let row = log_entry::Model {
        id: 0,
        at,
        member_id: Some(user.member_id).filter(|_| !is_refused),
        name: Some(user.name.clone()).filter(|_| is_known),
        email: user.email.clone().filter(|_| is_known),
        provider_key: Some(provider.unwrap_or(super::people::COMPANY.key).to_owned()),
        // The shop floor shares a few tablets.
        address: (!user.erased)
            .then(|| format!("10.20.{}.{}", 4 + user.member_id % 4, 11 + luck % 6)),
        client_id: (!is_staff).then(|| application.to_owned()),
        database_key: (!is_staff && !is_refused).then(|| database.to_owned()),
        refusal: is_refused.then(|| "ACCESS_DENIED".to_owned()),
        case_reference: None,
    };
    log_entry::ActiveModel {
        id: NotSet,
        ..row.into_active_model()
    }
}

/// Looks random, and is the same for the same two numbers.
fn scatter(a: i64, b: i64) -> i64 {
    let mut hasher = DefaultHasher::new();
    (a, b).hash(&mut hasher);
    (hasher.finish() >> 1).cast_signed()
}
