//! Giving many Users a database at once: each gets the matching Labor or a new one, as at a first sign-in.

use std::collections::BTreeMap;

use super::{EmailStatus, Identity, SignIn, Stop, labor_match::Match};
use crate::{
    Database, DatabaseKey, Draft, Labor, MemberId, Provider, Question, Ruling, Switches, User, count,
    files::{RowNote, Tally},
    labors, linking,
    marks::Foreign,
};

/// `created` counts new labors, `updated` existing ones that are linked, and `unchanged` Users who had one.
pub fn grant(draft: &mut Draft, members: &[MemberId], key: &DatabaseKey) -> Ruling<Tally> {
    let database = draft.config.database(key).map_err(|problem| problem.at("database"))?.clone();
    draft.before.need(&Question::AllUsers)?;
    // A new training database is often a copy of production, and its rows then say whose they are.
    let mut by_guid = BTreeMap::<_, Vec<Labor>>::new();
    for labor in draft.all_labors(key)? {
        by_guid.entry(labor.guid()).or_default().push(labor);
    }
    let mut tally = Tally::default();
    for member in members {
        let Some(user) = draft.find_user(*member)? else { continue };
        if draft.link(*member, key)?.is_some() {
            tally.unchanged += 1;
            continue;
        }
        let found = match by_guid.get(&Some(user.user_guid)).map(Vec::as_slice) {
            _ if crate::sign_ups::is_only_a_sign_up(draft, *member)? => {
                Err("their sign-up awaits approval".to_owned())
            }
            _ if !user.active => Err("the User is disabled".to_owned()),
            Some([own]) if own.active && draft.holder(&draft.labor(&own.key())?)?.is_none() => {
                Ok(Some(own.clone()))
            }
            _ => matching_labor(draft, &user, &database, by_guid.is_empty())?,
        };
        match found {
            Ok(Some(labor)) => {
                linking::give_with(draft, &user, &labor.key(), Foreign::Keep)?;
                tally.updated += 1;
            }
            Ok(None) => {
                create(draft, &user, key)?;
                tally.created += 1;
            }
            Err(why) => {
                tally.skipped.push(RowNote::general(format!("{} (member {member}): {why}.", user.name)))
            }
        }
    }
    if !tally.skipped.is_empty() {
        draft.warn(
            "USERS_SKIPPED",
            format!("{} left out. Link them by hand.", count(tally.skipped.len(), "User")),
        );
    }
    draft.summarize(format!(
        "Give {} the database {}",
        count(tally.created + tally.updated, "User"),
        database.name
    ));
    Ok(tally)
}

/// The Labor to link, none to have one created, or why a person has to decide.
fn matching_labor(
    draft: &mut Draft,
    user: &User,
    database: &Database,
    was_empty: bool,
) -> Ruling<Result<Option<Labor>, String>> {
    let switches = Switches { move_linked_labor: false, ..draft.config.settings.switches };
    if user.email_key().is_none() && switches.match_email_in_entity && !was_empty {
        return Ok(Err("they have no email to be matched by".to_owned()));
    }
    let switches = Switches {
        match_email_in_entity: switches.match_email_in_entity && user.email_key().is_some(),
        ..switches
    };
    let provider = Provider::blank("".into());
    let identity = Identity {
        provider: provider.key.clone(),
        subject: String::new(),
        email: user.email.clone(),
        email_status: EmailStatus::Verified,
        hosted_domain: None,
        name: Some(user.name.clone()),
        labor_id: None,
        groups: None,
    };
    match SignIn::new(identity, provider, switches).match_labor(draft, database, true) {
        Ok(Some(Match::Existing { from: Some(other), .. })) => {
            Ok(Err(format!("their labor record belongs to {} (member {})", other.name, other.member_id)))
        }
        Ok(Some(Match::Existing { labor, .. })) => Ok(Ok(Some(*labor))),
        Ok(None) => {
            Ok(Err(format!("they have no Labor in {}, and LaborLink creates none there", database.name)))
        }
        Ok(Some(Match::New { look_alikes })) if !look_alikes.is_empty() => {
            draft.warn(
                super::POSSIBLE_DUPLICATE,
                format!(
                    "The new Labor of {} may be a duplicate of Labor {}.",
                    user.name, look_alikes[0].labor_id
                ),
            );
            Ok(Ok(None))
        }
        Ok(_) => Ok(Ok(None)),
        Err(Stop::Refused(_, why)) => Ok(Err(why.replace("your ", "their "))),
        Err(Stop::Halt(halt)) => Err(halt),
    }
}

/// Under the ID that they have in their first database, if that is free.
fn create(draft: &mut Draft, user: &User, database: &DatabaseKey) -> Ruling {
    let mut links = draft.links_of(user.member_id)?;
    links.sort_by_key(|link| draft.config.database(&link.database).map(|database| database.purpose).ok());
    let id = match links.first() {
        Some(link) if labors::suits(draft, &[database], &link.labor_id, &user.name)? => link.labor_id.clone(),
        _ => labors::free_id(draft, &[database], user.email.as_deref(), &user.name)?,
    };
    let labor = labors::add(draft, database, id, user.name.clone(), user.email.clone())?;
    linking::give(draft, user, &labor.key())
}
