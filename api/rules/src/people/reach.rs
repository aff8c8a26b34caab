//! Going to someone's Labor for a change that must not fail with its database.

use crate::{DatabaseKey, Draft, Labor, Ruling, User, if_reachable};

pub(crate) enum Reached {
    Labor(Box<Labor>),
    /// They have none there, or their link is broken.
    Nothing,
    /// With the cause, in whole sentences.
    NotNow(String),
}

pub(crate) fn writable_labor(draft: &Draft, user: &User, key: &DatabaseKey) -> Ruling<Reached> {
    if let Some(refusal) = draft.before.obstacles.refusing.get(key) {
        return Ok(Reached::NotNow(refusal.message.clone()));
    }
    Ok(match if_reachable(draft.labor_of(user.member_id, key))? {
        Some(Some(labor)) => Reached::Labor(Box::new(labor)),
        Some(None) => Reached::Nothing,
        None => Reached::NotNow("That database cannot be reached or written to.".to_owned()),
    })
}
