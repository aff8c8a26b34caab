//! The databases that the access rules give to someone who has a User, and that no person has
//! decided on.

use super::Concern;
use crate::{
    Database, Draft, Labor, LaborKey, Notice, Party, Provider, Ruling, User, if_reachable,
    likeness::Person,
    people::look_alikes,
    sign_in::{Access, DATABASE_SKIPPED, ExtraDatabase, Given, Identity, granted},
};

/// For a login that is attached by hand: gives them as their first sign-in would have, with its
/// cases for look-alikes.
pub(super) fn give_the_rest(
    draft: &mut Draft,
    user: &User,
    chosen: &[LaborKey],
    provider: &Provider,
    identity: &Identity,
) -> Ruling {
    let main = chosen.iter().min_by_key(|key| {
        let database = draft.config.database(&key.database).ok();
        database.map(|database| database.purpose)
    });
    let own = main.map(|key| draft.labor(key)).transpose()?;

    for access in granted(draft, provider, identity)? {
        if draft.link(user.member_id, &access.database.key)?.is_none() {
            let concern = give(draft, user, own.as_ref(), provider, identity, &access)?;
            // Of anything else, the warning tells whoever is attaching the login.
            let names_a_labor = |concern: &Concern| {
                let mut parties = concern.evidence.parties.iter();
                parties.any(|party| matches!(party, Party::Labor(_)))
            };
            draft.concerns.extend(concern.filter(names_a_labor));
        }
    }
    Ok(())
}

/// Gives one database. Returns what a person should look at: why it was skipped, or whom a new
/// Labor looks like.
pub(crate) fn give(
    draft: &mut Draft,
    user: &User,
    own: Option<&Labor>,
    provider: &Provider,
    identity: &Identity,
    access: &Access,
) -> Ruling<Option<Concern>> {
    let database = &access.database;
    let extra = ExtraDatabase {
        user,
        own,
        labor_id: identity.labor_id.as_ref().map(|id| provider.labor_id(id)),
        database,
        switches: draft.config.settings.switches.with(provider.overrides),
        may_create: access.may_create,
        needs_email: false,
        holds_look_alikes: draft.config.settings.holds_look_alikes(),
    };
    let given = if draft.before.obstacles.refusing.contains_key(&database.key) {
        Given::LeftOut("it did not accept their labor record".to_owned())
    } else {
        let why = "it cannot be reached or written to just now";
        if_reachable(extra.give(draft))?.unwrap_or(Given::LeftOut(why.to_owned()))
    };

    let (cause, found) = match given {
        Given::Linked | Given::Nothing => return Ok(None),
        Given::Created(new) => {
            access.equip(draft, &new.key())?;
            let person = Person::of(&new, &draft.config.settings);
            let found = look_alikes::find(draft, &database.key, &person, Some(&new))?;
            if found.is_empty() {
                return Ok(None);
            }
            (look_alikes::suspicion(draft, &new, &found), found)
        }
        Given::LeftOut(why) => (skip(draft, user, database, &why), Vec::new()),
        Given::Held(found) => {
            let why = "a Labor there looks like them";
            (skip(draft, user, database, why), found)
        }
    };
    let concern = Concern::of(draft, provider, identity, user, cause, &found);
    Ok(Some(concern.about(database.key.clone())))
}

fn skip(draft: &mut Draft, user: &User, database: &Database, why: &str) -> Notice {
    let message = format!(
        "{} is skipped: {why}. Link it from the page of {}.",
        database.name, user.name
    );
    draft.warn(DATABASE_SKIPPED, message.clone());
    Notice::new(DATABASE_SKIPPED, message)
}
