//! What is broken or will refuse a sign-in, and the repairs that need no guess about who someone is.

use std::collections::{BTreeMap, BTreeSet};

use uuid::Uuid;

use crate::{
    Database, DatabaseKey, Draft, EmailKey, Halt, Kind, Labor, Link, Party, Question, Ruling, User, count,
    if_reachable, linking,
    marks::{self, Foreign},
    reversal::Leftover,
    words::list,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: &'static str,
    pub message: String,
    pub repairable: bool,
    /// False for what is allowed, but will refuse a sign-in.
    pub breaks_invariant: bool,
    pub database: Option<DatabaseKey>,
    pub parties: Vec<Party>,
    /// What it rests on. While a change is altering one of these, it may come from seeing half of that change.
    pub grounds: Vec<Question>,
}

impl Finding {
    pub fn new(code: &'static str, message: String) -> Self {
        Self {
            code,
            message,
            repairable: false,
            breaks_invariant: true,
            database: None,
            parties: Vec::new(),
            grounds: Vec::new(),
        }
    }

    /// For what is allowed in these labors, but gets in someone's way.
    fn about(code: &'static str, message: String, labors: &[&Labor]) -> Self {
        let parties = labors.iter().take(5).map(|labor| Party::Labor(labor.key())).collect();
        Self { breaks_invariant: false, parties, ..Self::new(code, message) }
    }
}

pub fn findings(draft: &mut Draft, leftovers: &[Leftover]) -> Ruling<Vec<Finding>> {
    let users = draft.all_users()?;
    let mut found = Vec::new();
    for user in stranded(draft, &users)? {
        let message =
            format!("{} (member {}) is active, but has no database and no role.", user.name, user.member_id);
        let parties = vec![Party::User(user.member_id)];
        found.push(Finding { repairable: true, parties, ..Finding::new("NO_DATABASE", message) });
    }
    for database in draft.config.databases.values() {
        let start = found.len();
        match if_reachable(draft.all_labors(&database.key))? {
            Some(labors) => {
                in_database(draft, database, &users, &labors, &mut found)?;
                left_in(draft, database, leftovers, &mut found)?;
            }
            None => {
                let cause = draft.before.obstacles.down.get(&database.key).map(ToString::to_string);
                let message = format!("{} was not checked. {}", database.name, cause.unwrap_or_default());
                found.push(Finding::new("DATABASE_UNAVAILABLE", message));
            }
        }
        found[start..].iter_mut().for_each(|finding| finding.database = Some(database.key.clone()));
    }
    let config = &draft.config;
    let switches =
        config.providers.values().map(|provider| config.settings.switches.with(provider.overrides));
    if switches.chain([config.settings.switches]).any(|switches| switches.match_email_in_registration) {
        for sharing in sharing_an_email(users.iter().filter(|user| user.active), User::email_key) {
            let email = sharing[0].email.as_deref().unwrap_or_default();
            let message = format!(
                "{} share the email {email}, so none of them can be migrated.",
                count(sharing.len(), "active User")
            );
            let parties = sharing.iter().map(|user| Party::User(user.member_id)).collect();
            found.push(Finding {
                breaks_invariant: false,
                parties,
                ..Finding::new("DUPLICATE_USER_EMAIL", message)
            });
        }
    }
    for finding in found.iter_mut().filter(|finding| finding.breaks_invariant) {
        for party in &finding.parties {
            finding.grounds.extend(match party {
                Party::User(member) => vec![Question::User(*member)],
                Party::Labor(key) => {
                    [draft.labor(key)?.questions(), vec![Question::LinkTo(key.clone())]].concat()
                }
            });
        }
    }
    found.sort_by_key(|finding| !finding.breaks_invariant);
    Ok(found)
}

/// Until someone has done something about the row.
fn left_in(draft: &Draft, database: &Database, leftovers: &[Leftover], found: &mut Vec<Finding>) -> Ruling {
    for leftover in leftovers.iter().filter(|leftover| leftover.labor.database == database.key) {
        let labor = &leftover.labor;
        if draft.find_labor(&labor.key())?.as_ref() == Some(labor) {
            found.push(Finding::about(
                "LEFT_BEHIND",
                leftover.explanation(&draft.name_labor(labor)),
                &[labor],
            ));
        }
    }
    Ok(())
}

fn in_database(
    draft: &Draft,
    database: &Database,
    users: &[User],
    labors: &[Labor],
    found: &mut Vec<Finding>,
) -> Ruling {
    let by_guid = sole_rows_by_guid(labors);
    for (user, link) in broken_links(draft, users, &database.key)? {
        let message = format!(
            "The link of {} (member {}) to Labor {} in {} is broken: that row is gone, or is now someone else.",
            user.name, user.member_id, link.labor_id, database.name
        );
        let repairable = own_row(draft, &by_guid, &user, &link)?.is_some();
        let parties = vec![Party::User(user.member_id)];
        found.push(Finding { repairable, parties, ..Finding::new("BROKEN_LINK", message) });
    }
    for (labor, holder) in wrongly_marked(draft, labors)? {
        let truth = holder
            .as_ref()
            .map_or("it has no User".to_owned(), |user| format!("it belongs to {}", user.name));
        let message =
            format!("The user_guid or member_id of {} is wrong: {truth}.", draft.name_labor(&labor));
        let parties = vec![Party::Labor(labor.key())];
        found.push(Finding { repairable: true, parties, ..Finding::new("COLUMNS_DISAGREE", message) });
    }
    for labor in labors {
        if let Some(flaws) = draft.before.flaws.get(&labor.key()) {
            let message = format!("In the row of {}, {}.", draft.name_labor(labor), list(flaws));
            found.push(Finding::about("UNREADABLE_VALUE", message, &[labor]));
        }
    }
    for repeating in repeating_an_id(labors) {
        let (labors, id) = (count(repeating.len(), "labor"), &repeating[0].labor_id);
        let message = format!("{labors} in {} have the ID {id}, so it matches none of them.", database.name);
        found.push(Finding::about("DUPLICATE_LABOR_ID", message, &repeating));
    }
    for sharing in sharing_an_email(labors.iter().filter(|labor| labor.active), Labor::email_key) {
        let mut waiting = false;
        for labor in &sharing {
            waiting |= draft.holder(labor)?.is_none();
        }
        if waiting {
            let message = format!(
                "Labors {} in {} share the email {}, so a first sign-in with it will be refused.",
                list(sharing.iter().take(5).map(|labor| labor.labor_id.as_str())),
                database.name,
                sharing[0].email.as_deref().unwrap_or_default(),
            );
            found.push(Finding::about("DUPLICATE_LABOR_EMAIL", message, &sharing));
        }
    }
    Ok(())
}

/// Mends every finding that is repairable. A database that is down, or has a change stuck, is left for later.
pub fn repair(draft: &mut Draft) -> Ruling {
    let users = draft.all_users()?;
    for user in stranded(draft, &users)? {
        draft.put_user(user.disabled());
    }
    for key in draft.config.databases.keys().cloned().collect::<Vec<_>>() {
        match draft.all_labors(&key) {
            Err(Halt::Unavailable(_) | Halt::Blocked(_)) => continue,
            labors => drop(labors?),
        }
        mend_by_guid(draft, &users, &key)?;
        correct_marks(draft, &key)?;
    }
    draft.summarize(Kind::Repair, "Repair what the health check found");
    Ok(())
}

/// Mends the links into a database that was replaced by a copy: by the copied GUIDs, then by Labor ID.
pub fn relink_database(draft: &mut Draft, key: &DatabaseKey) -> Ruling<DatabaseKey> {
    let name = draft.config.database(key).map_err(|problem| problem.at("key"))?.name.clone();
    let users = draft.all_users()?;
    mend_by_guid(draft, &users, key)?;
    for (user, link) in broken_links(draft, &users, key)? {
        // A row with another User's GUID is that person's, whatever its ID.
        let mut row = draft.labor_by_id(key, &link.labor_id)?;
        if let Some(labor) = &row {
            let marked_for = labor.guid().map(|guid| draft.user_by_guid(guid)).transpose()?.flatten();
            if draft.holder(labor)?.or(marked_for).is_some_and(|other| other.member_id != user.member_id) {
                row = None;
            }
        }
        match row {
            Some(labor) => linking::point_at(draft, &user, labor, Foreign::Keep)?,
            None => draft.warn(
                "STILL_BROKEN",
                format!(
                    "{name} has no Labor for {} (member {}). Link or unlink them by hand.",
                    user.name, user.member_id
                ),
            ),
        }
    }
    correct_marks(draft, key)?;
    draft.summarize(Kind::RelinkDatabase, format!("Mend the links into {name}"));
    Ok(key.clone())
}

/// How many emails each match switch would find more than once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ambiguity {
    pub among_users: usize,
    pub among_labors: usize,
}

pub fn ambiguity(draft: &mut Draft) -> Ruling<Ambiguity> {
    let users = draft.all_users()?;
    let mut emails = BTreeSet::new();
    for key in draft.config.databases.keys() {
        let labors = if_reachable(draft.all_labors(key))?.unwrap_or_default();
        let shared = sharing_an_email(labors.iter().filter(|labor| labor.active), Labor::email_key);
        emails.extend(shared.iter().map(|sharing| sharing[0].email_key()));
    }
    let among_users = sharing_an_email(users.iter().filter(|user| user.active), User::email_key).len();
    Ok(Ambiguity { among_users, among_labors: emails.len() })
}

fn mend_by_guid(draft: &mut Draft, users: &[User], key: &DatabaseKey) -> Ruling {
    let labors = draft.all_labors(key)?;
    let by_guid = sole_rows_by_guid(&labors);
    for (user, link) in broken_links(draft, users, key)? {
        if let Some(labor) = own_row(draft, &by_guid, &user, &link)? {
            linking::point_at(draft, &user, labor, Foreign::Keep)?;
        }
    }
    Ok(())
}

/// The one row that has the User's GUID, or the GUID that their broken link saw.
fn own_row(
    draft: &Draft,
    by_guid: &BTreeMap<Uuid, &Labor>,
    user: &User,
    link: &Link,
) -> Ruling<Option<Labor>> {
    let seen = link.seen_guid.as_deref().and_then(|seen| seen.parse().ok());
    match by_guid.get(&user.user_guid).or_else(|| by_guid.get(&seen?)) {
        Some(labor) if draft.holder(labor)?.is_none() => Ok(Some((*labor).clone())),
        _ => Ok(None),
    }
}

fn correct_marks(draft: &mut Draft, key: &DatabaseKey) -> Ruling {
    for (labor, holder) in wrongly_marked(draft, &draft.all_labors(key)?)? {
        draft.put_labor(marks::naming(draft, labor, holder.as_ref())?);
    }
    Ok(())
}

fn stranded(draft: &Draft, users: &[User]) -> Ruling<Vec<User>> {
    let mut found = Vec::new();
    for user in users.iter().filter(|user| user.active && user.role.is_none()) {
        found.extend(draft.links_of(user.member_id)?.is_empty().then(|| user.clone()));
    }
    Ok(found)
}

fn broken_links(draft: &Draft, users: &[User], key: &DatabaseKey) -> Ruling<Vec<(User, Link)>> {
    let mut found = Vec::new();
    for user in users {
        if let Some(link) = draft.link(user.member_id, key)?.filter(|link| !link.is_awaiting())
            && draft.linked_labor(&link)?.is_none()
        {
            found.push((user.clone(), link));
        }
    }
    Ok(found)
}

/// Each with the User it should name. A mark that may yet mend a broken link is not wrong.
fn wrongly_marked(draft: &Draft, labors: &[Labor]) -> Ruling<Vec<(Labor, Option<User>)>> {
    let mut found = Vec::new();
    for labor in labors {
        let (database, holder) = (draft.config.database(&labor.database)?, draft.holder(labor)?);
        let wrong = *labor != marks::naming(draft, labor.clone(), holder.as_ref())?
            && match &holder {
                Some(user) => !marks::are_foreign(draft, labor, Some(user))?,
                None if database.is_mapped() => names_the_holder_of_another(draft, labor)?,
                None => linking::claimant(draft, labor)?.is_none(),
            };
        found.extend(wrong.then(|| (labor.clone(), holder)));
    }
    Ok(found)
}

/// Any other mark on a mapped row with no User may be the maintenance system's own.
fn names_the_holder_of_another(draft: &Draft, labor: &Labor) -> Ruling<bool> {
    let Some(user) = labor.guid().map(|guid| draft.user_by_guid(guid)).transpose()?.flatten() else {
        return Ok(false);
    };
    Ok(draft.labor_of(user.member_id, &labor.database)?.is_some())
}

pub(crate) fn repeating_an_id(labors: &[Labor]) -> Vec<Vec<&Labor>> {
    let id = |labor: &Labor| Some(labor.labor_id.folded()).filter(|id| !id.is_empty());
    grouped(labors.iter(), id).into_values().filter(|repeating| repeating.len() > 1).collect()
}

fn sole_rows_by_guid(labors: &[Labor]) -> BTreeMap<Uuid, &Labor> {
    let groups = grouped(labors.iter(), Labor::guid).into_iter();
    groups.filter(|(_, rows)| rows.len() == 1).map(|(guid, rows)| (guid, rows[0])).collect()
}

pub(crate) fn sharing_an_email<'a, T>(
    records: impl Iterator<Item = &'a T>,
    email: fn(&T) -> Option<EmailKey>,
) -> Vec<Vec<&'a T>> {
    grouped(records, email).into_values().filter(|sharing| sharing.len() > 1).collect()
}

fn grouped<'a, T, K: Ord>(
    records: impl Iterator<Item = &'a T>,
    key: fn(&T) -> Option<K>,
) -> BTreeMap<K, Vec<&'a T>> {
    let mut groups = BTreeMap::<K, Vec<&T>>::new();
    for record in records {
        if let Some(key) = key(record) {
            groups.entry(key).or_default().push(record);
        }
    }
    groups
}
