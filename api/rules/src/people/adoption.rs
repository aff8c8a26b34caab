//! The maintenance system's own users, who are known by the GUIDs and Member IDs on a mapped
//! table's rows.

use uuid::Uuid;

use super::{linking, marks::Foreign};
use crate::{
    DatabaseKey, Draft, Kind, Labor, LaborField, MemberId, Problem, Question, Ruling, User, count,
    files::{RowNote, Tally},
    if_reachable,
    input::{Field, MAX_TEXT},
    planning::placeholders,
};

/// What a new User can take over from a row.
struct Keys {
    guid: Option<Uuid>,
    member: Option<MemberId>,
}

/// The row's keys, if only this row has them and no User does. Otherwise why not.
fn keys_of(draft: &Draft, labor: &Labor) -> Ruling<Result<Keys, String>> {
    let database = &labor.database;
    let keys = Keys {
        guid: labor.guid(),
        member: labor.member_id.map(MemberId),
    };
    if let Some(text) = labor.mark()
        && keys.guid.is_none_or(placeholders::is_placeholder_guid)
    {
        return Ok(Err(format!("“{text}” is not a GUID")));
    }

    if let Some(guid) = keys.guid {
        if let Some(user) = draft.user_by_guid(guid)? {
            let why = format!("{} (member {}) has its GUID", user.name, user.member_id);
            return Ok(Err(why));
        }
        let rows = draft.labors(Question::LaborsByGuid(database.clone(), guid))?;
        if rows.len() > 1 {
            return Ok(Err("another Labor has the same GUID".to_owned()));
        }
    }

    if let Some(member) = keys.member {
        if !(1..=MemberId::HIGHEST).contains(&member.0) {
            return Ok(Err(format!("{member} cannot be a Member ID")));
        }
        if let Some(user) = draft.find_user(member)? {
            let why = format!("its Member ID {member} belongs to {} here", user.name);
            return Ok(Err(why));
        }
        let rows = draft.labors(Question::LaborsByMember(database.clone(), member))?;
        if rows.len() > 1 {
            return Ok(Err(format!("another Labor has the Member ID {member} too")));
        }
    }
    Ok(Ok(keys))
}

fn names_someone(draft: &Draft, labor: &Labor) -> Ruling<bool> {
    let database = draft.config.database(&labor.database)?;
    let has_marks = labor.is_marked() || labor.member_id.is_some();
    Ok(database.is_mapped() && has_marks)
}

fn adopt(draft: &mut Draft, keys: &Keys, name: String, email: Option<String>) -> User {
    let user = User {
        name,
        email,
        ..draft.new_user(keys.member, keys.guid)
    };
    draft.put_user(user.clone());
    user
}

/// A new User for these labors, with the keys of the first that has some to give. Returns that one
/// too.
pub(crate) fn user_for<'a>(
    draft: &mut Draft,
    labors: impl IntoIterator<Item = &'a Labor>,
    name: String,
    email: Option<String>,
) -> Ruling<(User, Option<&'a Labor>)> {
    let labors: Vec<&Labor> = labors.into_iter().collect();
    for &labor in &labors {
        if names_someone(draft, labor)?
            && let Ok(keys) = keys_of(draft, labor)?
            && !are_anothers_elsewhere(draft, &keys, labor, &labors)?
        {
            return Ok((adopt(draft, &keys, name, email), Some(labor)));
        }
    }
    Ok((draft.create_user(name, email), None))
}

/// Whether a row that is not among `theirs` has these keys, in a database that counts as much as
/// this row's. A copy in `test` may have a tester's email on it.
fn are_anothers_elsewhere(
    draft: &Draft,
    keys: &Keys,
    labor: &Labor,
    theirs: &[&Labor],
) -> Ruling<bool> {
    let purpose = draft.config.database(&labor.database)?.purpose;
    let is_theirs = |row: &Labor| {
        let is_their_email = |email| Some(email) == labor.email_key();
        theirs.contains(&row) || row.email_key().is_some_and(is_their_email)
    };
    for other in draft.config.databases.values() {
        if other.key == labor.database || !other.is_mapped() || other.purpose > purpose {
            continue;
        }
        let question = match (keys.guid, keys.member) {
            (Some(guid), _) => Question::LaborsByGuid(other.key.clone(), guid),
            // Two production systems each count from 1.
            (None, Some(member)) if other.purpose < purpose => {
                Question::LaborsByMember(other.key.clone(), member)
            }
            _ => continue,
        };
        let Some(rows) = if_reachable(draft.labors(question))? else {
            if other.purpose < purpose {
                return Ok(true);
            }
            continue;
        };
        if !rows.iter().all(is_theirs) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Gives each row that names one of the system's own users a User with those keys. `created` counts
/// the new Users, `updated` those who were here and gain this database, and `unchanged` the rows
/// that had theirs.
pub fn bring_over(draft: &mut Draft, key: &DatabaseKey) -> Ruling<Tally> {
    let database = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("database"))?
        .clone();
    if !database.is_mapped() || LaborField::MARKS.iter().all(|field| !database.has(*field)) {
        let message = format!(
            "{} has no mapped column for a GUID or a Member ID.",
            database.name
        );
        return Err(Problem::invalid(message).at("database").into());
    }
    draft.before.need(&Question::AllUsers)?;

    let mut tally = Tally::default();
    for labor in draft.all_labors(key)? {
        if !names_someone(draft, &labor)? {
            continue;
        }
        if draft.linked_user(&labor)?.is_some() {
            tally.unchanged += 1;
            continue;
        }
        let user = match (known_elsewhere(draft, &labor)?, keys_of(draft, &labor)?) {
            (Some(user), _) => {
                tally.updated += 1;
                user
            }
            (None, Ok(keys)) => {
                tally.created += 1;
                adopt_from_row(draft, &labor, &keys)
            }
            (None, Err(why)) => {
                let message = format!("{}: {why}.", draft.name_labor(&labor));
                tally.skipped.push(RowNote::general(message));
                continue;
            }
        };
        linking::point_at(draft, &user, labor, Foreign::Keep)?;
    }

    if !tally.skipped.is_empty() {
        let rows = count(tally.skipped.len(), "row");
        let message = format!("{rows} left out. Those people get a new User when they sign in.");
        draft.warn("ROWS_SKIPPED", message);
    }
    let users = count(tally.created + tally.updated, "user");
    let summary = format!("Bring over {users} from {}", database.name);
    draft.summarize(Kind::AdoptUsers, summary);
    Ok(tally)
}

/// The User who has this row's GUID, which no other row has, and no Labor in its database.
fn known_elsewhere(draft: &Draft, labor: &Labor) -> Ruling<Option<User>> {
    let Some(guid) = labor.guid() else {
        return Ok(None);
    };
    let Some(user) = draft.user_by_guid(guid)? else {
        return Ok(None);
    };
    let rows = draft.labors(Question::LaborsByGuid(labor.database.clone(), guid))?;
    if user.is_erased || rows.len() != 1 || draft.link(user.member_id, &labor.database)?.is_some() {
        return Ok(None);
    }
    Ok(Some(user))
}

/// A new User with these keys, and with the row's name, email and status as far as they are valid.
fn adopt_from_row(draft: &mut Draft, labor: &Labor, keys: &Keys) -> User {
    let printable = labor.name.chars().filter(|c| !c.is_control());
    let mut name: String = printable.take(MAX_TEXT).collect();
    if name.trim().is_empty() {
        name = format!("Labor {}", labor.proving_id());
    }
    let email = Field::new("", "email")
        .email(labor.email.as_deref())
        .ok()
        .flatten();
    let user = User {
        active: labor.active,
        ..adopt(draft, keys, name, email)
    };
    draft.put_user(user.clone());
    user
}
