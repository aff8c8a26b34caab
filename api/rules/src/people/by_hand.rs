//! Databases that a person has given or taken. The access rules leave those alone.

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, Draft, Edit, Kind, Link, MemberId, Question, Ruling};

/// Notes that a person has taken a database from a User, or forgets that. It counts only while the
/// User has no link there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Withholding {
    /// From whom.
    pub member_id: MemberId,
    /// Which one.
    pub database: DatabaseKey,
    /// Whether it is noted afterwards.
    pub is_withheld: bool,
}

/// Leaves a database to the access rules again, from the User's next sign-in or update on.
pub fn follow_rules(draft: &mut Draft, member: MemberId, key: &DatabaseKey) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let database = draft.config.database(key);
    let name = database
        .map_err(|problem| problem.at("database"))?
        .name
        .clone();

    if let Some(link) = draft.link(member, key)? {
        draft.put_link(Link {
            is_by_hand: false,
            ..link
        });
    }
    set_withheld(draft, member, key, false)?;

    let summary = format!("Leave {name} to the access rules for {}", user.name);
    draft.summarize(Kind::FollowAccessRules, summary);
    Ok(member)
}

/// Marks the User's link as a person's gift, which also ends its suspension.
pub(crate) fn mark_given(draft: &mut Draft, member: MemberId, database: &DatabaseKey) -> Ruling {
    if let Some(link) = draft.link(member, database)? {
        draft.put_link(Link {
            is_by_hand: true,
            is_suspended: false,
            ..link
        });
    }
    Ok(())
}

/// As it was before this draft.
pub(crate) fn is_withheld(draft: &Draft, member: MemberId, database: &DatabaseKey) -> Ruling<bool> {
    if member.is_placeholder() {
        return Ok(false);
    }
    draft.before.need(&Question::Withheld(Some(member)))?;
    Ok(draft.before.withheld.contains(&(member, database.clone())))
}

/// Does nothing if it is so already, or if the User or the database is gone.
pub(crate) fn set_withheld(
    draft: &mut Draft,
    member_id: MemberId,
    database: &DatabaseKey,
    withheld: bool,
) -> Ruling {
    let exists = draft.config.database(database).is_ok() && draft.find_user(member_id)?.is_some();
    if exists && is_withheld(draft, member_id, database)? != withheld {
        draft.push(Edit::Withheld(Withholding {
            member_id,
            database: database.clone(),
            is_withheld: withheld,
        }));
    }
    Ok(())
}

/// What was taken from a duplicate stays taken from the User who is kept.
pub(crate) fn carry_over(draft: &mut Draft, from: MemberId, to: MemberId) -> Ruling {
    for database in draft.before.config.databases.keys() {
        if is_withheld(draft, from, database)? && draft.link(to, database)?.is_none() {
            set_withheld(draft, to, database, true)?;
        }
    }
    Ok(())
}
