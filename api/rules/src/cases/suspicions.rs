//! The cases which say that someone's new Labor may be a duplicate, and what settles them.

use super::{CaseKey, Evidence, set_open};
use crate::{
    Draft, Labor, Notice, Party, Question, Ruling, if_reachable,
    likeness::{Person, likeness},
    people::{
        distinct::{self, Pair},
        look_alikes::LookAlike,
    },
};

/// An open case with the code `POSSIBLE_DUPLICATE`.
#[derive(Clone, Debug)]
pub struct Suspicion {
    /// Which one.
    pub case: CaseKey,
    /// Its labors are those that the new one may be a duplicate of.
    pub evidence: Evidence,
}

/// The labors in a case that look like its person, or have their email, as they are now. The
/// closest first, and someone who has left after anyone who has not.
pub fn look_alikes(draft: &Draft, evidence: &Evidence) -> Ruling<Vec<LookAlike>> {
    let identity = &evidence.identity;
    let settings = &draft.config.settings;
    let person = identity.as_claimed(settings);
    let login = match draft.config.provider(&identity.provider) {
        Ok(provider) => draft.login(&provider.login_key(&identity.subject))?,
        Err(_) => None,
    };

    let mut found = Vec::new();
    for party in &evidence.parties {
        let Party::Labor(key) = party else { continue };
        if draft.config.database(&key.database).is_err()
            || evidence
                .database
                .as_ref()
                .is_some_and(|only| *only != key.database)
        {
            continue;
        }
        let Some(labor) = if_reachable(draft.find_labor(key))?
            .flatten()
            .filter(|labor| evidence.is_about(labor))
        else {
            continue;
        };
        if let Some(login) = &login
            && let Some(own) = draft.labor_of(login.member_id, &key.database)?
            && (own == labor || distinct::is_noted(draft, &Pair::of(&own, &labor))?)
        {
            continue;
        }

        let email = settings.personal_of(&identity.email);
        let holder = draft.linked_user(&labor)?;
        let has_their_email = email.is_some()
            && [labor.email_key(), holder.and_then(|user| user.email_key())].contains(&email);
        let (distance, reasons) = match likeness(&person, &Person::of(&labor, settings)) {
            Some(likeness) => (likeness.distance(), likeness.reasons()),
            None if has_their_email => {
                let reason = "Their email is on that Labor or its User.";
                (i32::MAX, vec![Notice::new("SAME_EMAIL", reason)])
            }
            None => continue,
        };
        found.push((distance, LookAlike { labor, reasons }));
    }
    found.sort_by_key(|(distance, each)| (!each.labor.active, *distance));
    Ok(found.into_iter().map(|(_, each)| each).collect())
}

/// For two labors that are one person. Call it before they are merged.
pub(crate) fn confirm(draft: &mut Draft, a: &Labor, b: &Labor) -> Ruling {
    for (own, other) in [(a, b), (b, a)] {
        for suspicion in between(draft, own, other)? {
            set_open(draft, &suspicion.case, false)?;
        }
    }
    Ok(())
}

/// For two labors that are two people. A case stays open while it names a third.
pub(crate) fn clear(draft: &mut Draft, a: &Labor, b: &Labor) -> Ruling {
    for (own, other) in [(a, b), (b, a)] {
        for suspicion in between(draft, own, other)? {
            let remaining = suspects(draft, &suspicion.evidence, own)?;
            if remaining.iter().all(|labor| labor.key() == other.key()) {
                set_open(draft, &suspicion.case, false)?;
            }
        }
    }
    Ok(())
}

/// The labors that the case names beside `own`, and that are not known to be someone else.
pub(super) fn suspects(draft: &Draft, evidence: &Evidence, own: &Labor) -> Ruling<Vec<Labor>> {
    let mut suspects = Vec::new();
    for party in &evidence.parties {
        if let Party::Labor(key) = party
            && key.database == own.database
            && *key != own.key()
            && !key.is_placeholder()
            && let Some(labor) = draft.find_labor(key)?
            && evidence.is_about(&labor)
            && !distinct::is_noted(draft, &Pair::of(own, &labor))?
        {
            suspects.push(labor);
        }
    }
    Ok(suspects)
}

/// Those about the User of `own` that name `other`.
fn between(draft: &Draft, own: &Labor, other: &Labor) -> Ruling<Vec<Suspicion>> {
    let Some(user) = draft.linked_user(own)? else {
        return Ok(Vec::new());
    };
    let mut found = Vec::new();
    for login in draft.logins_of(user.member_id)? {
        draft
            .before
            .need(&Question::Suspicions(login.key.clone()))?;
        let is_it = |suspicion: &&Suspicion| {
            let evidence = &suspicion.evidence;
            suspicion.case.login == login.key
                && evidence
                    .database
                    .as_ref()
                    .is_none_or(|key| *key == other.database)
                && evidence.parties.contains(&Party::Labor(other.key()))
        };
        found.extend(draft.before.suspicions.iter().filter(is_it).cloned());
    }
    Ok(found)
}
