//! Where support lets someone in against their groups or their end date, that has to last.

use super::{Evidence, Resolution};
use crate::{
    DatabaseKey, Draft, Link, MemberId, Ruling, User,
    people::by_hand,
    sign_in::{LOST_GROUP, RefusalCode, granted},
};

/// Only for what the case is about. Of anything else that keeps them out, it warns.
pub(super) fn make(
    draft: &mut Draft,
    member: MemberId,
    code: &str,
    evidence: &Evidence,
    resolution: &Resolution,
) -> Ruling {
    let user = draft.user(member)?;
    if draft.has_ended(&user) && code == RefusalCode::AccessEnded.to_string() {
        draft.put_user(User {
            ends_at: None,
            ..user.clone()
        });
    } else if draft.has_ended(&user) {
        let message = format!(
            "The end date of {} has passed, so they still have no access.",
            user.name
        );
        draft.warn("ACCESS_ENDS", message);
    }

    for link in draft.links_of(member)? {
        let key = &link.database;
        let is_in_question = if link.is_suspended {
            code == RefusalCode::NoDatabase.to_string() && names(resolution, key)
        } else {
            code == LOST_GROUP && evidence.database.as_ref() == Some(key)
        };

        if is_in_question || is_new_against_groups(draft, &link, evidence)? {
            by_hand::mark_given(draft, member, key)?;
        } else if link.is_suspended {
            let database = draft.config.database_name(key);
            let message = format!("The access of {} to {database} stays suspended.", user.name);
            draft.warn("STILL_SUSPENDED", message);
        }
    }
    Ok(())
}

/// Naming a User names all of their databases.
fn names(resolution: &Resolution, database: &DatabaseKey) -> bool {
    match resolution {
        Resolution::User(_) => true,
        Resolution::Labors(labors) => labors.iter().any(|labor| labor.database == *database),
        Resolution::NewLabor(own, _) => own == database,
    }
}

fn is_new_against_groups(draft: &Draft, link: &Link, evidence: &Evidence) -> Ruling<bool> {
    let identity = &evidence.identity;
    let before = draft
        .before
        .tables
        .links
        .get(&(link.member_id, link.database.clone()));
    let is_new = !link.is_awaiting() && before.is_none_or(Link::is_awaiting);
    if !is_new || identity.groups.is_none() {
        return Ok(false);
    }
    // Someone with a password has no provider, and so no rules.
    let Ok(provider) = draft.config.provider(&identity.provider) else {
        return Ok(true);
    };
    let given = granted(draft, provider, identity)?;
    Ok(given
        .iter()
        .all(|access| access.database.key != link.database))
}
