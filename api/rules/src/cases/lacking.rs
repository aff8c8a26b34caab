//! The database in which the person in a case lacks a Labor.

use super::Evidence;
use crate::{
    Database, DatabaseKey, Draft, MemberId, Ruling, if_reachable,
    sign_in::{Identity, granted},
};

/// Where this person needs a Labor most: never where they have an active one.
pub fn database_for_a_labor(draft: &Draft, evidence: &Evidence) -> Ruling<Option<DatabaseKey>> {
    let Some(Person { member, meant }) = person(draft, &evidence.identity)? else {
        return Ok(None);
    };
    let mut databases: Vec<&Database> = draft.config.databases.values().collect();
    if let Some(only) = &evidence.database {
        databases.retain(|database| database.key == *only);
    }
    databases.sort_by_key(|database| (!meant.contains(&database.key), database.purpose));
    for database in databases {
        let Some(member) = member else {
            return Ok(Some(database.key.clone()));
        };
        let Some(theirs) = if_reachable(draft.labor_of(member, &database.key))? else {
            continue;
        };
        if theirs.is_none_or(|labor| !labor.active) {
            return Ok(Some(database.key.clone()));
        }
    }
    Ok(None)
}

struct Person {
    /// None unless they have a User.
    member: Option<MemberId>,
    /// The databases that they should have: by the access rules, or with a password by their links.
    meant: Vec<DatabaseKey>,
}

/// None if their provider is gone, or the User who had the password.
fn person(draft: &Draft, identity: &Identity) -> Ruling<Option<Person>> {
    if let Some(member) = identity.password_user() {
        let links = draft.links_of(member)?;
        return Ok(draft.find_user(member)?.map(|_| Person {
            member: Some(member),
            meant: links.into_iter().map(|link| link.database).collect(),
        }));
    }
    let Ok(provider) = draft.config.provider(&identity.provider) else {
        return Ok(None);
    };
    let login = draft.login(&provider.login_key(&identity.subject))?;
    let access = granted(draft, provider, identity)?;
    Ok(Some(Person {
        member: login.map(|login| login.member_id),
        meant: access.into_iter().map(|own| own.database.key).collect(),
    }))
}
