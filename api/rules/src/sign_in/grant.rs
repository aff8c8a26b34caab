//! Giving many Users a database at once.

use std::collections::BTreeMap;

use super::{ExtraDatabase, Given, sign_ups::is_only_a_sign_up};
use crate::{
    Database, DatabaseKey, Draft, Kind, Labor, Link, MemberId, Question, Ruling, User, count,
    files::{RowNote, Tally},
    if_reachable,
    people::{by_hand, linking, marks::Foreign},
};

/// Links each of these Users to their Labor in a database, or to a new one. `created` counts new
/// labors, `updated` existing ones that are linked, and `unchanged` Users who had one.
pub fn grant(draft: &mut Draft, members: &[MemberId], key: &DatabaseKey) -> Ruling<Tally> {
    let database = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("database"))?
        .clone();
    draft.before.need(&Question::AllUsers)?;

    // A new training database is often a copy of production, and its rows then say whose they are.
    let mut by_guid = BTreeMap::<_, Vec<Labor>>::new();
    for labor in draft.all_labors(key)? {
        by_guid.entry(labor.guid()).or_default().push(labor);
    }

    let mut tally = Tally::default();
    for member in members {
        let Some(user) = draft.find_user(*member)?.filter(|user| !user.is_erased) else {
            continue;
        };
        if draft.link(*member, key)?.is_some() {
            tally.unchanged += 1;
            continue;
        }
        let with_guid = by_guid
            .get(&Some(user.user_guid))
            .map_or(&[][..], Vec::as_slice);
        let given = give(draft, &user, &database, with_guid, by_guid.is_empty())?;
        by_hand::mark_given(draft, *member, key)?;
        let why = match given {
            Given::Linked => {
                tally.updated += 1;
                continue;
            }
            Given::Created(_) => {
                tally.created += 1;
                continue;
            }
            Given::Nothing => {
                format!(
                    "they have no Labor in {}, and LaborLink creates none there",
                    database.name
                )
            }
            Given::Held(_) => format!("a Labor in {} looks like them", database.name),
            Given::LeftOut(why) => why,
        };
        let message = format!("{} (member {member}): {why}.", user.name);
        tally.skipped.push(RowNote::general(message));
    }

    if !tally.skipped.is_empty() {
        let users = count(tally.skipped.len(), "User");
        let message = format!("{users} left out. Link them by hand.");
        draft.warn("USERS_SKIPPED", message);
    }
    let users = count(tally.created + tally.updated, "User");
    let summary = format!("Give {users} the database {}", database.name);
    draft.summarize(Kind::GrantDatabase, summary);
    Ok(tally)
}

fn give(
    draft: &mut Draft,
    user: &User,
    database: &Database,
    with_guid: &[Labor],
    was_empty: bool,
) -> Ruling<Given> {
    if is_only_a_sign_up(draft, user.member_id)? {
        return Ok(Given::LeftOut("their sign-up awaits approval".to_owned()));
    }
    if !user.active {
        return Ok(Given::LeftOut("the User is disabled".to_owned()));
    }
    let own = match main_labor(draft, user)? {
        Ok(own) => Some(own),
        Err(_) if user.role.is_some() => None,
        Err(why) => return Ok(Given::LeftOut(why)),
    };
    if let [marked] = with_guid
        && marked.active
        && draft.linked_user(&draft.labor(&marked.key())?)?.is_none()
    {
        linking::give_with(draft, user, &marked.key(), Foreign::Keep)?;
        return Ok(Given::Linked);
    }
    let extra = ExtraDatabase {
        user,
        own: own.as_ref(),
        labor_id: None,
        database,
        switches: draft.config.settings.switches,
        may_create: true,
        needs_email: !was_empty,
        holds_look_alikes: false,
    };
    extra.give(draft)
}

/// Their active Labor among the databases that count most. Without one they have left, and a new
/// Labor would let them sign in again.
pub(super) fn main_labor(draft: &Draft, user: &User) -> Ruling<Result<Labor, String>> {
    let mut links = draft.links_of(user.member_id)?;
    links.retain(|link| !link.is_awaiting());
    let purpose = |link: &Link| {
        let database = draft.config.database(&link.database).ok();
        database.map(|database| database.purpose)
    };
    let highest = links.iter().map(purpose).min().flatten();

    let mut why = "they have no Labor".to_owned();
    for link in links.iter().filter(|link| purpose(link) == highest) {
        let database = draft.config.database_name(&link.database);
        why = match if_reachable(draft.linked_labor(link))? {
            Some(Some(labor)) if labor.active => return Ok(Ok(labor)),
            Some(Some(_)) => format!("their Labor in {database} is inactive"),
            Some(None) => format!("their link into {database} is broken"),
            None => format!("{database} cannot be reached, so their Labor there cannot be checked"),
        };
    }
    Ok(Err(why))
}
