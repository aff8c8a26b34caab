//! A row's marks: the GUID and Member ID that name its User.
//!
//! In a mapped table they may be foreign: those of a user of the maintenance system, whom LaborLink does not
//! know. Taking such marks away would lock that user out, so it never happens in silence.

use crate::{Database, Draft, Labor, LaborField, Question, Ruling, User};

/// What to do with foreign marks on a row that gets a User.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foreign {
    /// With a warning, where a person reads the plan first.
    Overwrite,
    /// The link then remembers the GUID that it saw.
    Keep,
}

/// The row with marks that name this User, or no one, as far as LaborLink writes them there.
pub(crate) fn naming(database: &Database, mut labor: Labor, user: Option<&User>) -> Labor {
    let guid = user.map(|user| user.user_guid);
    // The same GUID in capitals or braces stays as it is spelled.
    if database.marks(LaborField::UserGuid) && (labor.guid() != guid || guid.is_none() && labor.is_marked()) {
        labor.user_guid = guid.map(|guid| guid.to_string());
    }
    if database.marks(LaborField::MemberId) {
        labor.member_id = user.map(|user| user.member_id.0);
    }
    labor
}

/// `user` is the one that the row has, or is about to get.
pub(crate) fn are_foreign(draft: &Draft, labor: &Labor, user: Option<&User>) -> Ruling<bool> {
    if !draft.config.database(&labor.database)?.is_mapped() {
        return Ok(false);
    }
    if labor.is_marked() {
        return Ok(labor.guid().map(|guid| draft.user_by_guid(guid)).transpose()?.flatten().is_none());
    }
    // With no GUID to go by, a number is ours only if that User was linked to this row.
    let Some(member) = labor.member_id.map(crate::MemberId) else { return Ok(false) };
    if member.is_placeholder() || user.is_some_and(|user| user.member_id == member) {
        return Ok(false);
    }
    draft.before.need(&Question::LinkTo(labor.key()))?;
    let link = draft.before.tables.links.get(&(member, labor.database.clone()));
    Ok(link.is_none_or(|link| link.labor_pk != Some(labor.labor_pk)))
}

/// Marks the row for this User, and returns it as it will be.
pub(crate) fn write(draft: &mut Draft, labor: Labor, user: &User, foreign: Foreign) -> Ruling<Labor> {
    let marked = naming(draft.config.database(&labor.database)?, labor.clone(), Some(user));
    if marked != labor && are_foreign(draft, &labor, Some(user))? {
        let theirs = format!("{} has {}", draft.name_labor(&labor), in_words(&labor));
        if foreign == Foreign::Keep {
            let message =
                format!("{theirs}, which {} cannot take over. The row is left as it is.", user.name);
            draft.warn("GUID_KEPT", message);
            return Ok(labor);
        }
        let message = format!(
            "{theirs}, which LaborLink does not know. This overwrites them, and that user of the maintenance \
             system loses this Labor."
        );
        draft.warn("GUID_OVERWRITTEN", message);
    }
    draft.put_labor(marked.clone());
    Ok(marked)
}

/// Takes LaborLink's marks off the row. Foreign ones stay.
pub(crate) fn clear(draft: &mut Draft, labor: Labor) -> Ruling {
    if !are_foreign(draft, &labor, None)? {
        let cleared = naming(draft.config.database(&labor.database)?, labor, None);
        draft.put_labor(cleared);
    }
    Ok(())
}

/// "the GUID … and the Member ID 17".
pub(crate) fn in_words(labor: &Labor) -> String {
    let guid = labor.mark().map(|guid| format!("the GUID {guid}"));
    let member = labor.member_id.map(|member| format!("the Member ID {member}"));
    crate::words::list(guid.into_iter().chain(member))
}
