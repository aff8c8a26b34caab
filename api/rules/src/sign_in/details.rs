//! A name or an email that has changed at the provider.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::Identity;
use crate::{
    Draft, Halt, Labor, LaborField, Problem, Provider, Purpose, Ruling, User,
    people::{
        fit,
        reach::{Reached, writable_labor},
    },
    planning::invariants,
};

/// The User as the identity has them. Also why their email is kept, if another was sent.
pub(crate) fn updated(
    draft: &Draft,
    provider: &Provider,
    identity: &Identity,
    old: &User,
) -> Ruling<(User, Option<Problem>)> {
    let mut user = old.clone();
    if let Some(name) = identity
        .name
        .as_ref()
        .filter(|name| !reads_the_same(name, &old.name))
    {
        user.name.clone_from(name);
    }

    let new_email = identity
        .trusted_email(provider)
        .filter(|email| Some(&email.key) != old.email_key().as_ref())
        .filter(|email| {
            old.email.is_none() || draft.config.settings.personal(&email.address).is_some()
        });
    let Some(email) = new_email else {
        return Ok((user, None));
    };
    let readdressed = User {
        email: Some(email.address),
        ..user.clone()
    };
    match invariants::password_stays_findable(draft, &readdressed) {
        Ok(()) => Ok((readdressed, None)),
        Err(Halt::Problem(problem)) => Ok((user, Some(problem))),
        Err(halt) => Err(halt),
    }
}

/// An export and a token may encode an accent or a space differently, and would rename someone back
/// and forth.
fn reads_the_same(a: &str, b: &str) -> bool {
    let words = |name: &str| -> Vec<String> {
        name.split_whitespace()
            .map(|word| word.nfc().collect())
            .collect()
    };
    a == b || words(a) == words(b)
}

/// As "Lindqvist, Bo (Maintenance)" and "Bo Lindqvist" have: a directory's way to list someone is
/// no new name.
pub(crate) fn have_the_same_words(a: &str, b: &str) -> bool {
    fn words(name: &str) -> BTreeSet<&str> {
        let (name, _remark) = name.split_once('(').unwrap_or((name, ""));
        name.split([' ', ','])
            .filter(|word| !word.is_empty())
            .collect()
    }
    words(a) == words(b)
}

/// Puts the User, and copies to their labors what has changed, if the provider is set to. Nothing
/// else of a Labor is touched, so what the maintenance system has made of a name stays.
///
/// False, with nothing changed, while a database for production is down: once the User has the new
/// name, nothing would tell that a Labor lacks it.
pub(crate) fn copy(draft: &mut Draft, provider: &Provider, old: &User, new: User) -> Ruling<bool> {
    let mut labors = Vec::new();
    if provider.following.copy_to_labor {
        for link in draft.links_of(old.member_id)? {
            let database = draft.before.config.database(&link.database)?;
            if !database.may_edit() {
                continue;
            }
            let is_down = draft.is_down(&database.key);
            match writable_labor(draft, old, &database.key)? {
                Reached::Labor(labor) => labors.push(*labor),
                Reached::Nothing => {}
                Reached::NotNow(_) if is_down && database.purpose == Purpose::Production => {
                    return Ok(false);
                }
                Reached::NotNow(why) => {
                    let message = format!(
                        "The Labor of {} in {} stays as it is. {why}",
                        new.name, database.name
                    );
                    draft.warn(NOT_COPIED, message);
                }
            }
        }
    }

    draft.put_user(new.clone());
    for labor in labors {
        let key = labor.key();
        if new.name != old.name {
            let name = new.name.clone();
            put_if_it_fits(draft, Labor { name, ..labor })?;
        }
        if new.email_key() != old.email_key() {
            copy_email(draft, draft.labor(&key)?, &new)?;
        }
    }
    Ok(true)
}

const NOT_COPIED: &str = "NOT_COPIED_TO_LABOR";

fn copy_email(draft: &mut Draft, labor: Labor, user: &User) -> Ruling {
    let has_column = draft
        .config
        .database(&labor.database)?
        .has(LaborField::Email);
    let email = draft.config.settings.personal_of(&user.email);
    let Some(email) = email.filter(|email| has_column && labor.email_key().as_ref() != Some(email))
    else {
        return Ok(());
    };

    let others = draft.labors_by_email(&labor.database, &email)?;
    if let Some(other) = others.iter().find(|other| other.active) {
        let message = format!(
            "{} keeps its email, since {} has the new one.",
            draft.name_labor(&labor),
            draft.name_labor(other)
        );
        draft.warn(NOT_COPIED, message);
        return Ok(());
    }
    let email = user.email.clone();
    put_if_it_fits(draft, Labor { email, ..labor })
}

fn put_if_it_fits(draft: &mut Draft, labor: Labor) -> Ruling {
    let old = draft.labor(&labor.key())?;
    match fit::values(draft, Some(&old), &labor) {
        Ok(()) => draft.put_labor(labor),
        Err(Halt::Problem(problem)) => {
            let message = format!("{} stays as it is. {problem}", draft.name_labor(&old));
            draft.warn(NOT_COPIED, message);
        }
        Err(halt) => return Err(halt),
    }
    Ok(())
}
