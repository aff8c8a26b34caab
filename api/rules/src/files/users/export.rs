//! Users, links and logins as a file that can be imported again.

use crate::{Draft, LaborId, Link, MemberId, Question, Ruling};

/// The header of the rows that [`exported`] gives.
pub const COLUMNS: [&str; 9] = [
    "member_id",
    "user_guid",
    "name",
    "email",
    "active",
    "database",
    "labor_id",
    "provider",
    "subject",
];

/// A row for each pair of a database and a login, so that a filter on either keeps the other.
pub fn exported(draft: &Draft, members: &[MemberId]) -> Ruling<Vec<[Option<String>; 9]>> {
    draft.before.need(&Question::AllUsers)?;
    let mut rows = Vec::new();
    for member in members {
        let Some(user) = draft.find_user(*member)? else {
            continue;
        };
        let links = draft.links_of(*member)?;
        let logins = draft.logins_of(*member)?;
        for link in each_or_none(&links) {
            let labor_id = match link {
                Some(link) => labor_id(draft, link)?,
                None => None,
            };
            for login in each_or_none(&logins) {
                rows.push([
                    Some(member.to_string()),
                    Some(user.user_guid.to_string()),
                    Some(user.name.clone()),
                    user.email.clone(),
                    Some(user.active.to_string()),
                    link.map(|link| link.database.to_string()),
                    labor_id.as_ref().map(LaborId::to_string),
                    login.map(|login| login.key.provider.to_string()),
                    login.map(|login| login.subject.clone()),
                ]);
            }
        }
    }
    Ok(rows)
}

/// Another program may have given the Labor a new ID since it was linked.
fn labor_id(draft: &Draft, link: &Link) -> Ruling<Option<LaborId>> {
    match draft.linked_labor(link)? {
        Some(labor) => Ok(Some(labor.labor_id)),
        None => Ok(link.labor_id().cloned()),
    }
}

/// Someone with no link or no login still gets a row.
fn each_or_none<T>(items: &[T]) -> Vec<Option<&T>> {
    if items.is_empty() {
        vec![None]
    } else {
        items.iter().map(Some).collect()
    }
}
