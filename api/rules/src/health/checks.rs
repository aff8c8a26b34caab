//! What is broken. The findings report it, and the repairs mend it.

use std::collections::BTreeMap;

use uuid::Uuid;

use crate::{
    DatabaseKey, Draft, Labor, RememberedLabor, Ruling, User,
    people::{linking, marks},
};

/// Those who are active, but have no database and no role.
pub(super) fn stranded(draft: &Draft, users: &[User]) -> Ruling<Vec<User>> {
    let mut found = Vec::new();
    for user in users {
        if user.active && user.role.is_none() && draft.links_of(user.member_id)?.is_empty() {
            found.push(user.clone());
        }
    }
    Ok(found)
}

pub(super) fn broken_links(
    draft: &Draft,
    users: &[User],
    key: &DatabaseKey,
) -> Ruling<Vec<(User, RememberedLabor)>> {
    let mut found = Vec::new();
    for user in users {
        if let Some(link) = draft.link(user.member_id, key)?
            && let Some(remembered) = link.remembered()
            && draft.linked_labor(&link)?.is_none()
        {
            found.push((user.clone(), remembered.clone()));
        }
    }
    Ok(found)
}

/// The one row that has the User's GUID, or the GUID that their broken link saw.
pub(super) fn own_row(
    draft: &Draft,
    by_guid: &BTreeMap<Uuid, &Labor>,
    user: &User,
    remembered: &RememberedLabor,
) -> Ruling<Option<Labor>> {
    let seen = remembered
        .seen_guid
        .as_deref()
        .and_then(|seen| seen.parse().ok());
    match by_guid.get(&user.user_guid).or_else(|| by_guid.get(&seen?)) {
        Some(labor) if draft.linked_user(labor)?.is_none() => Ok(Some((*labor).clone())),
        _ => Ok(None),
    }
}

/// Each with the User it should name. A mark that may yet mend a broken link is not wrong.
pub(super) fn wrongly_marked(
    draft: &Draft,
    labors: &[Labor],
) -> Ruling<Vec<(Labor, Option<User>)>> {
    let mut found = Vec::new();
    for labor in labors {
        let database = draft.config.database(&labor.database)?;
        let holder = draft.linked_user(labor)?;
        if *labor == marks::marked_for(draft, labor.clone(), holder.as_ref())? {
            continue;
        }
        let is_wrong = match &holder {
            Some(user) => !marks::are_foreign(draft, labor, Some(user))?,
            None if database.is_mapped() => names_the_holder_of_another(draft, labor)?,
            None => linking::claimant(draft, labor)?.is_none(),
        };
        if is_wrong {
            found.push((labor.clone(), holder));
        }
    }
    Ok(found)
}

/// Any other mark on a mapped row with no User may be the maintenance system's own.
fn names_the_holder_of_another(draft: &Draft, labor: &Labor) -> Ruling<bool> {
    let Some(user) = marks::named_user(draft, labor)? else {
        return Ok(false);
    };
    Ok(draft.labor_of(user.member_id, &labor.database)?.is_some())
}
