//! Someone leaves, or comes back. Their links stay, so that they come back to the same labors.

use std::collections::BTreeMap;

use super::{
    reach::{Reached, writable_labor},
    work,
};
use crate::{
    DatabaseKey, Departure, Draft, Kind, Labor, MemberId, ProviderKey, Purpose, Question, Ruling,
    User, cases, if_reachable,
};

/// Disables the User, which ends their sessions, and deactivates their labors where the rights
/// allow. No directory enables them again.
pub fn offboard(draft: &mut Draft, member: MemberId) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    leave(draft, &user, None)?;

    draft.summarize(Kind::OffboardUser, format!("Offboard {}", user.name));
    Ok(member)
}

/// `by` is the provider whose directory says so. A database that is down does not keep the User
/// from being disabled.
pub(crate) fn leave(draft: &mut Draft, user: &User, by: Option<&ProviderKey>) -> Ruling {
    // Put first, so that a plan tells of the User before their labors.
    draft.put_user(user.clone().disabled());

    cases::close_leaver_cases(draft, user.member_id)?;

    let earlier = user.departure.as_ref().filter(|_| by.is_some());
    let mut deactivated = earlier.map_or_else(Vec::new, |left| left.deactivated.clone());
    let mut remaining = Vec::new();
    for link in draft.links_of(user.member_id)? {
        if earlier.is_some_and(|left| !left.remaining.contains(&link.database)) {
            continue;
        }
        match writable_labor(draft, user, &link.database)? {
            Reached::Labor(labor) if labor.active => {
                if deactivate(draft, *labor)? {
                    deactivated.push(link.database);
                }
            }
            Reached::Labor(_) | Reached::Nothing => {}
            Reached::NotNow(why) => {
                let database = draft.config.database_name(&link.database);
                let next = match by {
                    Some(_) => "It is tried again at the next update",
                    None => "Offboard them again later",
                };
                let name = &user.name;
                let message =
                    format!("The Labor of {name} in {database} stays as it is. {why} {next}.");
                draft.warn("LABOR_STAYS_ACTIVE", message);
                remaining.push(link.database);
            }
        }
    }

    let departure = by.map(|provider| {
        Box::new(Departure {
            provider: provider.clone(),
            deactivated,
            remaining,
        })
    });
    draft.put_user(User {
        departure,
        ..user.clone().disabled()
    });
    Ok(())
}

/// For a leaver who was only disabled: deactivates what it can, and returns whether there was any.
/// It says nothing of the rest, since it is asked at every sync.
pub(crate) fn finish(draft: &mut Draft, user: &User) -> Ruling<bool> {
    let mut is_changed = false;
    for link in draft.links_of(user.member_id)? {
        if draft.config.database(&link.database)?.may_deactivate()
            && let Reached::Labor(labor) = writable_labor(draft, user, &link.database)?
            && labor.active
        {
            is_changed |= deactivate(draft, *labor)?;
        }
    }
    Ok(is_changed)
}

/// Enables the User, and reactivates their labors in these databases. False, with nothing changed,
/// while one for production cannot be written to.
pub(crate) fn reinstate(draft: &mut Draft, user: &User, databases: &[DatabaseKey]) -> Ruling<bool> {
    let mut labors = Vec::new();
    for key in databases {
        let Ok(database) = draft.before.config.database(key) else {
            continue;
        };
        let why = match writable_labor(draft, user, key)? {
            Reached::Labor(labor) if labor.active => continue,
            Reached::Nothing => continue,
            Reached::Labor(labor) if database.may_deactivate() => {
                labors.push(*labor);
                continue;
            }
            Reached::Labor(_) => "LaborLink may not write there.".to_owned(),
            Reached::NotNow(_) if database.purpose == Purpose::Production => return Ok(false),
            Reached::NotNow(why) => why,
        };
        let message = format!(
            "The Labor of {} in {} stays inactive. {why}",
            user.name, database.name
        );
        draft.warn("LABOR_INACTIVE", message);
    }

    draft.put_user(user.clone().enabled());
    for labor in labors {
        draft.put_labor(Labor {
            active: true,
            ..labor
        });
    }
    Ok(true)
}

/// Loads the work of many leavers at once, and no one else's.
pub(crate) fn load_work(draft: &Draft, leavers: &[MemberId]) -> Ruling {
    let mut keys = BTreeMap::<DatabaseKey, Vec<i64>>::new();
    for member in leavers {
        for link in draft.links_of(*member)? {
            let pk = link.labor_pk();
            keys.entry(link.database).or_default().extend(pk);
        }
    }
    for (database, keys) in keys {
        if_reachable(draft.before.need(&Question::WorkOf(database, keys)))?;
    }
    Ok(())
}

/// False if the rights or the table do not allow it.
fn deactivate(draft: &mut Draft, labor: Labor) -> Ruling<bool> {
    let name = draft.name_labor(&labor);
    if let Some(work) = if_reachable(work::in_words(draft, &labor.key()))?.flatten() {
        let message = format!("{name} has work, which stays on it: {work}.");
        draft.warn("LEAVER_HAS_WORK", message);
    }

    if !draft.config.database(&labor.database)?.may_deactivate() {
        let message = format!(
            "{name} stays active, since LaborLink may not deactivate labors there. Do that in the \
             maintenance system."
        );
        draft.warn("LABOR_STAYS_ACTIVE", message);
        return Ok(false);
    }
    draft.put_labor(Labor {
        active: false,
        ..labor
    });
    Ok(true)
}
