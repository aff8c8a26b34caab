//! The labors on file that look like someone.

use super::{
    distinct::{self, Pair},
    withdrawal,
};
use crate::{
    DatabaseKey, Draft, Labor, LaborKey, Notice, Ruling,
    likeness::{Likeness, MAX_LOOK_ALIKES, Person, likeness},
    list,
    sign_in::POSSIBLE_DUPLICATE,
};

/// A Labor that may be this person's, and why.
#[derive(Clone, Debug, PartialEq)]
pub struct LookAlike {
    /// As it is on file.
    pub labor: Labor,
    /// A sentence for each thing that speaks for it.
    pub reasons: Vec<Notice>,
}

/// The labors that someone with these details may have already, other than `own`.
pub fn of_typed(
    draft: &Draft,
    database: &DatabaseKey,
    typed: &Person,
    own: Option<&LaborKey>,
) -> Ruling<Vec<LookAlike>> {
    draft
        .config
        .database(database)
        .map_err(|problem| problem.at("database"))?;
    let person = Person {
        phone: typed.phone.clone(),
        ..Person::new(
            typed.name.as_deref(),
            typed.email.as_deref(),
            &draft.config.settings,
        )
    };
    let own = own.map(|key| draft.labor(key)).transpose()?;
    find(draft, database, &person, own.as_ref())
}

/// The same, as far as they could be given to a sign-up.
pub fn without_a_user(draft: &Draft, database: &DatabaseKey, typed: &Person) -> Ruling<Vec<Labor>> {
    let mut free = Vec::new();
    for LookAlike { labor, .. } in of_typed(draft, database, typed, None)? {
        if draft.linked_user(&labor)?.is_none() {
            free.push(labor);
        }
    }
    Ok(free)
}

/// The closest first, and someone who has left after anyone who has not. `own` is the person's
/// Labor, if they have one: it is left out, with those that are known not to be them.
pub(crate) fn find(
    draft: &Draft,
    database: &DatabaseKey,
    person: &Person,
    own: Option<&Labor>,
) -> Ruling<Vec<LookAlike>> {
    let mut found = Vec::new();
    for labor in draft.candidates(database, person)? {
        let Some(likeness) = likeness(person, &Person::of(&labor, &draft.config.settings)) else {
            continue;
        };
        let is_settled = match own {
            Some(own) if own.key() == labor.key() => true,
            Some(own) if !own.key().is_placeholder() => {
                distinct::is_noted(draft, &Pair::of(own, &labor))?
            }
            _ => false,
        };
        if !is_settled && !withdrawal::is_withdrawn(draft, &labor)? {
            found.push((labor, likeness));
        }
    }
    // Beside someone active, such a row is what a merge has left.
    if found.iter().any(|(labor, _)| labor.active) {
        found.retain(|(labor, _)| !labor.is_retired());
    }
    found.sort_by_key(|(labor, likeness)| (!labor.active, likeness.distance()));
    found.truncate(MAX_LOOK_ALIKES);

    let look_alike = |(labor, likeness): (Labor, Likeness)| LookAlike {
        labor,
        reasons: likeness.reasons(),
    };
    Ok(found.into_iter().map(look_alike).collect())
}

/// For a Labor that is in the draft. Another with its email has a warning of its own.
pub(crate) fn warn(draft: &mut Draft, labor: &Labor) -> Ruling {
    let person = Person::of(labor, &draft.config.settings);
    let mut found = find(draft, &labor.database, &person, Some(labor))?;
    let has_its_email = |other: &Labor| {
        other.active && person.email.is_some() && other.email_key() == labor.email_key()
    };
    found.retain(|other| !has_its_email(&other.labor));
    if !found.is_empty() {
        let message = format!(
            "{} may be a duplicate of {}",
            draft.name_labor(labor),
            in_words(&found)
        );
        draft.warn(POSSIBLE_DUPLICATE, message);
    }
    Ok(())
}

/// The cause of a case about a Labor that someone has just been given.
pub(crate) fn suspicion(draft: &Draft, new: &Labor, found: &[LookAlike]) -> Notice {
    let message = format!(
        "The new {} may be a duplicate of {}",
        draft.name_labor(new),
        in_words(found)
    );
    Notice::new(POSSIBLE_DUPLICATE, message)
}

/// Ends a sentence: "Labor 00417 (Robert Miller). Bob and Robert are forms of one name."
pub(crate) fn in_words(found: &[LookAlike]) -> String {
    let name = |other: &LookAlike| {
        let labor = &other.labor;
        let state = if labor.active { "" } else { ", inactive" };
        format!("Labor {} ({}{state})", labor.proving_id(), labor.name)
    };
    let mut words = format!("{}.", list(found.iter().map(name)));
    if let [only] = found {
        for reason in &only.reasons {
            words.extend([" ", &reason.message]);
        }
    }
    words
}
