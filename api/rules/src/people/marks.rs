//! A row's marks: the GUID and Member ID that name its User.
//!
//! In a mapped table they may be foreign: those of a user of the maintenance system, whom LaborLink
//! does not know. Taking such marks away would lock that user out, so it never happens in silence.

use crate::{Draft, Labor, LaborField, MemberId, Question, Ruling, User, words::list};

/// What to do with foreign marks on a row that gets a User.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foreign {
    /// With a warning, where a person reads the plan first.
    Overwrite,
    /// The link then remembers the GUID that it saw.
    Keep,
}

/// The User whose GUID is on the row, whether or not they are linked to it.
pub(crate) fn named_user(draft: &Draft, labor: &Labor) -> Ruling<Option<User>> {
    match labor.guid() {
        Some(guid) => draft.user_by_guid(guid),
        None => Ok(None),
    }
}

/// The row with marks that name this User, or no one, as far as LaborLink writes them there.
pub(crate) fn marked_for(draft: &Draft, mut labor: Labor, user: Option<&User>) -> Ruling<Labor> {
    let database = draft.config.database(&labor.database)?;
    let guid = user.map(|user| user.user_guid);
    if database.marks(LaborField::UserGuid) {
        // The same GUID in capitals or braces stays as it is spelled.
        let is_right = match guid {
            Some(_) => labor.guid() == guid,
            None => !labor.is_marked(),
        };
        if !is_right {
            labor.user_guid = guid.map(|guid| guid.to_string());
        }
    }
    if database.marks(LaborField::MemberId) {
        labor.member_id = match user {
            Some(user) if row_with_member_id(draft, &labor, user)?.is_none() => {
                Some(user.member_id.0)
            }
            _ => None,
        };
    }
    Ok(labor)
}

/// Another row, on which the maintenance system has given this User's Member ID to one of its own.
fn row_with_member_id(draft: &Draft, labor: &Labor, user: &User) -> Ruling<Option<Labor>> {
    let database = draft.config.database(&labor.database)?;
    let member = user.member_id;
    let is_written = database.is_mapped() && database.marks(LaborField::MemberId);
    if !is_written || member.is_placeholder() || labor.member_id == Some(member.0) {
        return Ok(None);
    }
    for other in draft.labors(Question::LaborsByMember(labor.database.clone(), member))? {
        if other.key() != labor.key()
            && other.guid() != Some(user.user_guid)
            && are_foreign(draft, &other, None)?
        {
            return Ok(Some(other));
        }
    }
    Ok(None)
}

/// Whether the row's marks are the maintenance system's own. `user` is the one that the row has, or
/// is about to get.
pub(crate) fn are_foreign(draft: &Draft, labor: &Labor, user: Option<&User>) -> Ruling<bool> {
    if !draft.config.database(&labor.database)?.is_mapped() {
        return Ok(false);
    }
    let links_before = &draft.before.tables.links;
    let link_before = |member: MemberId| links_before.get(&(member, labor.database.clone()));

    if labor.is_marked() {
        let Some(named) = named_user(draft, labor)? else {
            return Ok(true);
        };
        // LaborLink wrote no GUID here for a User who has had no link here.
        let has_link = draft.link(named.member_id, &labor.database)?.is_some()
            || link_before(named.member_id).is_some();
        return Ok(!has_link && user.is_none_or(|user| user.member_id != named.member_id));
    }

    // With no GUID to go by, a number is ours only if that User was linked to this row.
    let Some(member) = labor.member_id.map(MemberId) else {
        return Ok(false);
    };
    if member.is_placeholder() || user.is_some_and(|user| user.member_id == member) {
        return Ok(false);
    }
    draft.before.need(&Question::LinkTo(labor.key()))?;
    Ok(link_before(member).is_none_or(|link| link.labor_pk() != Some(labor.labor_pk)))
}

/// Marks the row for this User, and returns it as it will be.
pub(crate) fn write(
    draft: &mut Draft,
    labor: Labor,
    user: &User,
    foreign: Foreign,
) -> Ruling<Labor> {
    let marked = marked_for(draft, labor.clone(), Some(user))?;
    if marked != labor && are_foreign(draft, &labor, Some(user))? {
        let theirs = format!("{} has {}", draft.name_labor(&labor), in_words(&labor));
        if foreign == Foreign::Keep {
            let message = format!(
                "{theirs}, which {} cannot take over. The row is left as it is.",
                user.name
            );
            draft.warn("GUID_KEPT", message);
            return Ok(labor);
        }
        let message = format!(
            "{theirs}, which LaborLink did not write. This overwrites them, and that user of the \
             maintenance system loses this Labor."
        );
        draft.warn("GUID_OVERWRITTEN", message);
    }
    if let Some(other) = row_with_member_id(draft, &labor, user)? {
        let member = user.member_id;
        let other = draft.name_labor(&other);
        let message = format!(
            "{other} has the Member ID {member} already, so {}'s row gets none.",
            user.name
        );
        draft.warn("MEMBER_ID_TAKEN", message);
    }
    draft.put_labor(marked.clone());
    Ok(marked)
}

/// Takes LaborLink's marks off the row. Foreign ones stay.
pub(crate) fn clear(draft: &mut Draft, labor: Labor) -> Ruling {
    if !are_foreign(draft, &labor, None)? {
        let cleared = marked_for(draft, labor, None)?;
        draft.put_labor(cleared);
    }
    Ok(())
}

/// "the GUID … and the Member ID 17".
pub(crate) fn in_words(labor: &Labor) -> String {
    let guid = labor.mark().map(|guid| format!("the GUID {guid}"));
    let member = labor
        .member_id
        .map(|member| format!("the Member ID {member}"));
    list(guid.into_iter().chain(member))
}
