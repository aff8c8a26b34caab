//! Users, links and logins from a spreadsheet.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    cells::{self, Details},
    leavers,
};
use crate::{
    DatabaseKey, Draft, EmailKey, Kind, LaborId, Link, Login, MemberId, Problem, Ruling, User,
    count,
    files::{Report, Row, Table, Tally, cells::must_have_its_letters},
    input::Field,
    people::{linking, logins},
    planning::invariants,
};

/// All that a file can change about one User.
#[derive(PartialEq)]
struct Snapshot {
    user: Option<User>,
    logins: Vec<Login>,
    links: Vec<Link>,
}

impl Snapshot {
    fn of(draft: &Draft, member: MemberId) -> Ruling<Self> {
        Ok(Self {
            user: draft.find_user(member)?,
            logins: draft.logins_of(member)?,
            links: draft.links_of(member)?,
        })
    }
}

/// Creates or updates a User for each Member ID, with the links and logins that their rows name.
/// The labors must be there already.
pub fn import(draft: &mut Draft, table: &Table, labor_id_prefix: Option<&str>) -> Ruling<Tally> {
    let prefix = Field::new("laborIdPrefix", "prefix").labor_id_prefix(labor_id_prefix)?;
    if !table.columns.is_empty() && !table.has("member_id") {
        return leavers::import(draft, table);
    }
    let databases: BTreeSet<DatabaseKey> = table
        .rows
        .iter()
        .filter_map(|row| cells::database(draft, row).ok().flatten())
        .collect();
    table.load_whole_tables(draft, &databases)?;

    let mut report = Report::new(table);
    let mut people = BTreeMap::<MemberId, Vec<&Row>>::new();
    for row in &table.rows {
        if let Some(member) = report.checked(row, "member_id", cells::member_id(row)) {
            people.entry(member).or_default().push(row);
        }
    }
    for (member, rows) in &people {
        import_person(draft, &mut report, *member, rows, prefix.as_deref())?;
    }

    let summary = format!("Import {}", count(people.len(), "User"));
    draft.summarize(Kind::ImportUsers, summary);
    Ok(report.finish(draft))
}

/// `rows` are those with this Member ID, of which there is at least one.
fn import_person(
    draft: &mut Draft,
    report: &mut Report,
    member: MemberId,
    rows: &[&Row],
    prefix: Option<&str>,
) -> Ruling {
    let before = Snapshot::of(draft, member)?;
    if before.user.as_ref().is_some_and(|user| user.is_erased) {
        let message = format!("Member {member} was erased, and stays so.");
        report.skip(rows[0], "member_id", message);
        return Ok(());
    }

    let details = Details::read(report, rows);
    let Some(user) = put_user(draft, report, member, rows, details, prefix)? else {
        return Ok(());
    };

    let earlier_problems = report.tally.problems.len();
    let mut linked = BTreeMap::new();
    for row in rows {
        if let Some(Some(login)) = report.checked(row, "provider", cells::login(draft, row)) {
            let added = logins::add(draft, member, &login);
            report.ruled(row, "subject", added)?;
        }
        if let Some(database) = report.checked(row, "database", cells::database(draft, row)) {
            let given = give_labor(draft, row, &user, database, prefix, &mut linked);
            report.ruled(row, "labor_id", given)?;
        }
    }

    let is_stranded = user.active && user.role.is_none() && draft.links_of(member)?.is_empty();
    let has_new_problems = report.tally.problems.len() > earlier_problems;
    if is_stranded && !has_new_problems && before.user.as_ref() != Some(&user) {
        let message = format!(
            "{} would be active with no database. Name a Labor, or set active to false.",
            user.name
        );
        report.problem(rows[0], "database", message);
    }
    let after = Snapshot::of(draft, member)?;
    report.count(before.user.is_some(), before != after);
    Ok(())
}

/// None if the rows cannot be this User's, which is then a problem.
fn put_user(
    draft: &mut Draft,
    report: &mut Report,
    member: MemberId,
    rows: &[&Row],
    details: Details,
    prefix: Option<&str>,
) -> Ruling<Option<User>> {
    let row = rows[0];
    let old = draft.find_user(member)?;
    let with_guid = match details.guid {
        Some(guid) => draft.user_by_guid(guid)?,
        None => None,
    };
    let fault = match (&old, with_guid) {
        (_, Some(other)) if other.member_id != member => {
            let message = format!(
                "This GUID belongs to {} (member {}).",
                other.name, other.member_id
            );
            Some(("user_guid", message))
        }
        (Some(old), None)
            if details.guid.is_some() || !is_same_person(draft, old, rows, &details, prefix)? =>
        {
            let message = format!(
                "The Member ID {member} belongs to {} here. If this is them, give their GUID {}.",
                old.name, old.user_guid
            );
            Some(("member_id", message))
        }
        (None, _) if details.name.is_none() => {
            Some(("name", "A new User needs a name.".to_owned()))
        }
        _ => None,
    };
    if let Some((field, message)) = fault {
        report.problem(row, field, message);
        return Ok(None);
    }

    let mut user = match &old {
        Some(old) => old.clone(),
        None => draft.new_user(Some(member), details.guid),
    };
    if let Some(name) = details.name.filter(|name| *name != user.name) {
        report.checked(
            row,
            row.name_field(),
            must_have_its_letters(&name, Some(&user.name), true),
        );
        user.name = name;
    }
    if details.email.is_some() && details.email != user.email {
        let email = Field::new("", "email").email(details.email.as_deref());
        user.email = report.checked(row, "email", email).flatten();
    }
    let user = if details.active.unwrap_or(user.active) {
        user.enabled()
    } else {
        user.disabled()
    };
    draft.put_user(user.clone());

    if old.is_some_and(|old| old.email != user.email) {
        let findable = invariants::password_stays_findable(draft, &user);
        report.ruled(row, "email", findable)?;
    }
    Ok(Some(user))
}

/// A number alone is no proof: the installation that the file came from counted from 1 too.
fn is_same_person(
    draft: &Draft,
    old: &User,
    rows: &[&Row],
    details: &Details,
    prefix: Option<&str>,
) -> Ruling<bool> {
    for row in rows {
        if let Ok(Some(named)) = cells::login(draft, row) {
            let provider = draft.config.provider(&named.provider)?;
            let (key, _) = logins::resolve(draft, provider, &named.subject)?;
            let login = draft.login(&key)?;
            if login.is_some_and(|login| login.member_id == old.member_id) {
                return Ok(true);
            }
        }
        if let Ok(Some(database)) = cells::database(draft, row)
            && let Ok(Some(id)) = row.labor_id(prefix)
            && let Some(link) = draft.link(old.member_id, &database)?
            && link.remembers(&id)
        {
            return Ok(true);
        }
    }

    if old.role.is_some() {
        return Ok(false);
    }
    match (EmailKey::of(&details.email), old.email_key()) {
        (Some(given), Some(known)) => Ok(given == known),
        _ => Ok(details.name.as_ref() == Some(&old.name)),
    }
}

/// `linked` has the Labor IDs that the User's earlier rows named.
fn give_labor(
    draft: &mut Draft,
    row: &Row,
    user: &User,
    database: Option<DatabaseKey>,
    prefix: Option<&str>,
    linked: &mut BTreeMap<DatabaseKey, LaborId>,
) -> Ruling {
    let id = row.labor_id(prefix)?;
    let (database, id) = match (database, id) {
        (None, None) => return Ok(()),
        (Some(database), None) if is_awaiting(draft, user, &database)? => return Ok(()),
        (Some(database), Some(id)) => (database, id),
        _ => return Err(Problem::invalid("A link needs both a database and a Labor ID.").into()),
    };
    let name = draft.config.database_name(&database);
    if let Some(other) = linked.insert(database.clone(), id.clone())
        && !other.matches(&id)
    {
        let message = format!("Another row gives this User Labor {other} in {name}.");
        return Err(Problem::invalid(message).into());
    }

    let labor = draft.labor_by_id(&database, &id)?;
    if let Some(link) = draft.link(user.member_id, &database)? {
        let is_unchanged = match draft.linked_labor(&link)? {
            Some(own) => own.labor_id.matches(&id),
            // A broken link that comes back as it was exported stays as it is: mending it is
            // another change.
            None => link.remembers(&id),
        };
        if is_unchanged {
            return Ok(());
        }
    }

    let Some(labor) = labor else {
        let problem = if draft.labors_by_id(&database, &id)?.is_empty() {
            let message = format!("There is no Labor {id} in {name}. Import the labors first.");
            Problem::not_found(message)
        } else {
            Problem::invalid(format!("Several labors in {name} have the ID {id}."))
        };
        return Err(problem.into());
    };
    linking::must_be_free(draft, &labor, "")?;
    linking::warn_if_unrelated(draft, user, &labor);
    linking::give(draft, user, &labor.key())
}

/// A sign-up is exported with a database and no Labor ID.
fn is_awaiting(draft: &Draft, user: &User, database: &DatabaseKey) -> Ruling<bool> {
    let link = draft.link(user.member_id, database)?;
    Ok(link.is_some_and(|link| link.is_awaiting()))
}
