//! The databases that no person has decided on, for someone whose login is attached by hand.

use super::{Concern, Evidence};
use crate::{
    Database, Draft, LaborKey, Notice, Party, Provider, Ruling, User, if_reachable,
    likeness::Person,
    people::look_alikes::{self, LookAlike},
    sign_in::{DATABASE_SKIPPED, Decision, ExtraDatabase, Given, Identity, Outcome, granted},
};

/// Gives them as their first sign-in would have, with its cases for look-alikes.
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
    let switches = draft.config.settings.switches.with(provider.overrides);

    for access in granted(draft, provider, identity)? {
        let database = &access.database;
        if draft.link(user.member_id, &database.key)?.is_some() {
            continue;
        }
        let extra = ExtraDatabase {
            user,
            own: own.as_ref(),
            database,
            switches,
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
            Given::Linked | Given::Nothing => continue,
            Given::Created(new) => {
                let person = Person::of(&new, &draft.config.settings);
                let found = look_alikes::find(draft, &database.key, &person, Some(&new))?;
                (look_alikes::suspicion(draft, &new, &found), found)
            }
            Given::LeftOut(why) => (skip(draft, database, &why), Vec::new()),
            Given::Held(found) => {
                let why = "a Labor there looks like them";
                (skip(draft, database, why), found)
            }
        };
        if !found.is_empty() {
            let evidence = evidence(draft, user, identity, &cause, &found);
            draft.concerns.push(Concern {
                login: provider.login_key(&identity.subject),
                cause,
                evidence: Evidence {
                    database: Some(database.key.clone()),
                    ..evidence
                },
            });
        }
    }
    Ok(())
}

fn skip(draft: &mut Draft, database: &Database, why: &str) -> Notice {
    let message = format!(
        "{} is skipped: {why}. Link it from their page.",
        database.name
    );
    draft.warn(DATABASE_SKIPPED, message.clone());
    Notice::new(DATABASE_SKIPPED, message)
}

fn evidence(
    draft: &Draft,
    user: &User,
    identity: &Identity,
    cause: &Notice,
    found: &[LookAlike],
) -> Evidence {
    let parties = found
        .iter()
        .map(|alike| Party::Labor(alike.labor.key()))
        .collect();
    let outcome = Outcome::Migrated(user.member_id);
    Evidence::of(
        identity,
        &Decision::new(draft, outcome, vec![cause.clone()], parties),
    )
}
