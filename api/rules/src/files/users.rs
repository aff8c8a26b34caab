//! Who is who, out and in. The way in keeps Member IDs and GUIDs, and never grants a role.

use std::collections::BTreeMap;

use uuid::Uuid;

use super::{Pass, Row, Table, Tally};
use crate::{
    DatabaseKey, Draft, EmailKey, Kind, LaborId, Link, Login, MemberId, Problem, ProviderKey,
    Question, Ruling, User, count,
    input::Field,
    people::{
        linking,
        logins::{self, NamedLogin},
    },
    planning::invariants,
};

pub const COLUMNS: [&str; 9] = [
    "member_id",
    "user_guid",
    "name",
    "email",
    "active",
    "database",
    "labor_id",
    "provider",
    "subject",
];

/// A row for each pair of a database and a login, so that a filter on either keeps the other.
pub fn exported(draft: &Draft, members: &[MemberId]) -> Ruling<Vec<[Option<String>; 9]>> {
    fn or_none<T>(items: &[T]) -> Vec<Option<&T>> {
        if items.is_empty() {
            vec![None]
        } else {
            items.iter().map(Some).collect()
        }
    }
    draft.before.need(&Question::AllUsers)?;
    let mut rows = Vec::new();
    for member in members {
        let Some(user) = draft.find_user(*member)? else {
            continue;
        };
        let (links, logins) = (draft.links_of(*member)?, draft.logins_of(*member)?);
        for link in or_none(&links) {
            // Another program may have given the Labor a new ID since it was linked.
            let labor = link
                .map(|link| draft.linked_labor(link))
                .transpose()?
                .flatten();
            let labor_id = labor
                .map(|labor| labor.labor_id)
                .or(link.and_then(Link::labor_id).cloned());
            rows.extend(or_none(&logins).into_iter().map(|login| {
                [
                    Some(member.to_string()),
                    Some(user.user_guid.to_string()),
                    Some(user.name.clone()),
                    user.email.clone(),
                    Some(user.active.to_string()),
                    link.map(|link| link.database.to_string()),
                    labor_id.as_ref().map(LaborId::to_string),
                    login.map(|login| login.key.provider.to_string()),
                    login.map(|login| login.subject.clone()),
                ]
            }));
        }
    }
    Ok(rows)
}

/// What a User's rows say, where they agree.
struct Said {
    guid: Option<Uuid>,
    name: Option<String>,
    email: Option<String>,
    active: Option<bool>,
}

pub fn import(draft: &mut Draft, table: &Table) -> Ruling<Tally> {
    let databases = table
        .rows
        .iter()
        .filter_map(|row| database_of(draft, row).ok().flatten());
    table.load_whole_tables(draft, &databases.collect::<std::collections::BTreeSet<_>>())?;
    let mut pass = Pass::new(table);
    let mut people = BTreeMap::<MemberId, Vec<&Row>>::new();
    for row in &table.rows {
        if let Some(member) = pass.checked(row, "member_id", member_id(row)) {
            people.entry(member).or_default().push(row);
        }
    }
    for (member, rows) in &people {
        let before = state(draft, *member)?;
        let said = Said {
            guid: agreed(&mut pass, rows, "user_guid", |row| {
                row.get("user_guid").map(guid).transpose()
            }),
            name: agreed(&mut pass, rows, "name", |row| {
                Field("", "name").optional(row.name().as_deref())
            }),
            email: agreed(&mut pass, rows, "email", |row| {
                Ok(row.get("email").map(str::to_owned))
            }),
            active: agreed(&mut pass, rows, "active", |row| row.flag("active")),
        };
        let Some(user) = put_user(draft, &mut pass, *member, rows, said)? else {
            continue;
        };
        let problems = pass.tally.problems.len();
        let mut linked = BTreeMap::new();
        for row in rows {
            if let Some(Some(login)) = pass.checked(row, "provider", login_of(draft, row)) {
                let added = logins::add(draft, *member, &login).map(drop);
                pass.ruled(row, "subject", added)?;
            }
            if let Some(database) = pass.checked(row, "database", database_of(draft, row)) {
                let given = give_labor(draft, row, &user, database, &mut linked);
                pass.ruled(row, "labor_id", given)?;
            }
        }
        let stranded = user.active && user.role.is_none() && draft.links_of(*member)?.is_empty();
        if stranded && problems == pass.tally.problems.len() && before.0.as_ref() != Some(&user) {
            let message = format!(
                "{} would be active with no database. Name a Labor, or set active to false.",
                user.name
            );
            pass.problem(rows[0], "database", message);
        }
        pass.count(before.0.is_some(), before != state(draft, *member)?);
    }
    draft.summarize(
        Kind::ImportUsers,
        format!("Import {}", count(people.len(), "User")),
    );
    Ok(pass.finish(draft))
}

fn state(draft: &Draft, member: MemberId) -> Ruling<(Option<User>, Vec<Login>, Vec<Link>)> {
    Ok((
        draft.find_user(member)?,
        draft.logins_of(member)?,
        draft.links_of(member)?,
    ))
}

fn member_id(row: &Row) -> Result<MemberId, Problem> {
    let text = Field("", "Member ID").present(row.get("member_id"))?;
    let number = text
        .strip_suffix(".0")
        .unwrap_or(text)
        .parse::<i32>()
        .ok()
        .filter(|number| *number > 0);
    let fault = || {
        Problem::invalid(format!(
            "“{text}” is not a Member ID, which is a whole number from 1 to {}.",
            i32::MAX
        ))
    };
    number
        .map(|number| MemberId(number.into()))
        .ok_or_else(fault)
}

fn guid(text: &str) -> Result<Uuid, Problem> {
    text.parse()
        .ok()
        .filter(|guid: &Uuid| !guid.is_nil())
        .ok_or_else(|| Problem::invalid(format!("“{text}” is not a GUID.")))
}

fn agreed<T: PartialEq>(
    pass: &mut Pass,
    rows: &[&Row],
    field: &str,
    read: impl Fn(&Row) -> Result<Option<T>, Problem>,
) -> Option<T> {
    let mut first = None;
    for row in rows {
        match (&first, pass.checked(row, field, read(row)).flatten()) {
            (None, value) => first = value.map(|value| (row.number, value)),
            (Some((number, known)), Some(value)) if *known != value => {
                pass.problem(
                    row,
                    field,
                    format!("Row {number} has the same Member ID, and says something else here."),
                );
            }
            _ => {}
        }
    }
    first.map(|(_, value)| value)
}

fn put_user(
    draft: &mut Draft,
    pass: &mut Pass,
    member: MemberId,
    rows: &[&Row],
    said: Said,
) -> Ruling<Option<User>> {
    let (row, old) = (rows[0], draft.find_user(member)?);
    let owner = said
        .guid
        .map(|guid| draft.user_by_guid(guid))
        .transpose()?
        .flatten();
    let fault = match (&old, owner) {
        (_, Some(other)) if other.member_id != member => Some((
            "user_guid",
            format!(
                "This GUID belongs to {} (member {}).",
                other.name, other.member_id
            ),
        )),
        (Some(old), None) if said.guid.is_some() || !is_same_person(draft, old, rows, &said)? => {
            Some((
                "member_id",
                format!(
                    "The Member ID {member} belongs to {} here. If this is them, give their GUID {}.",
                    old.name, old.user_guid
                ),
            ))
        }
        (None, _) if said.name.is_none() => Some(("name", "A new User needs a name.".to_owned())),
        _ => None,
    };
    if let Some((field, message)) = fault {
        pass.problem(row, field, message);
        return Ok(None);
    }
    let mut user = old
        .clone()
        .unwrap_or_else(|| draft.new_user(Some(member), said.guid));
    user.name = said.name.unwrap_or(user.name);
    if said.email.is_some() && said.email != user.email {
        user.email = pass
            .checked(
                row,
                "email",
                Field("", "email").email(said.email.as_deref()),
            )
            .flatten();
    }
    let user = if said.active.unwrap_or(user.active) {
        user.enabled()
    } else {
        user.disabled()
    };
    draft.put_user(user.clone());
    if old.is_some_and(|old| old.email != user.email) {
        let findable = invariants::password_stays_findable(draft, &user);
        pass.ruled(row, "email", findable)?;
    }
    Ok(Some(user))
}

/// A number alone is no proof: the installation that the file came from counted from 1 too.
fn is_same_person(draft: &Draft, old: &User, rows: &[&Row], said: &Said) -> Ruling<bool> {
    for row in rows {
        if let Ok(Some(NamedLogin { provider, subject })) = login_of(draft, row)
            && draft
                .login(&draft.config.provider(&provider)?.login_key(&subject))?
                .is_some_and(|login| login.member_id == old.member_id)
        {
            return Ok(true);
        }
        if let (Ok(Some(database)), Some(id)) = (database_of(draft, row), row.get("labor_id"))
            && draft
                .link(old.member_id, &database)?
                .is_some_and(|link| link.remembers(&id.into()))
        {
            return Ok(true);
        }
    }
    Ok(old.role.is_none()
        && match (EmailKey::of(&said.email), old.email_key()) {
            (Some(given), Some(known)) => given == known,
            _ => said.name.as_ref() == Some(&old.name),
        })
}

/// By key or by name, whatever its case.
fn database_of(draft: &Draft, row: &Row) -> Result<Option<DatabaseKey>, Problem> {
    let Some(text) = row.get("database") else {
        return Ok(None);
    };
    let by_key = draft.config.database(&text.to_ascii_lowercase().into());
    let mut by_name = draft
        .config
        .databases
        .values()
        .filter(|database| database.name.eq_ignore_ascii_case(text));
    by_key
        .or_else(|unknown| {
            by_name
                .next()
                .filter(|_| by_name.next().is_none())
                .ok_or(unknown)
        })
        .map(|database| Some(database.key.clone()))
}

fn login_of(draft: &Draft, row: &Row) -> Result<Option<NamedLogin>, Problem> {
    match (
        row.get("provider")
            .map(|key| ProviderKey::from(key.to_ascii_lowercase())),
        row.get("subject"),
    ) {
        (None, None) => Ok(None),
        (Some(provider), Some(subject)) => {
            draft
                .config
                .provider(&provider)
                .map(|_| subject)
                .map(|subject| {
                    Some(NamedLogin {
                        provider,
                        subject: subject.to_owned(),
                    })
                })
        }
        _ => Err(Problem::invalid(
            "A login needs both a provider and a subject.",
        )),
    }
}

fn give_labor(
    draft: &mut Draft,
    row: &Row,
    user: &User,
    database: Option<DatabaseKey>,
    linked: &mut BTreeMap<DatabaseKey, LaborId>,
) -> Ruling {
    let (database, id) = match (database, row.get("labor_id").map(LaborId::from)) {
        (None, None) => return Ok(()),
        (Some(database), None)
            if draft
                .link(user.member_id, &database)?
                .is_some_and(|link| link.is_awaiting()) =>
        {
            return Ok(());
        }
        (Some(database), Some(id)) => (database, id),
        _ => return Err(Problem::invalid("A link needs both a database and a Labor ID.").into()),
    };
    let name = draft.config.database_name(&database);
    if let Some(other) = linked
        .insert(database.clone(), id.clone())
        .filter(|other| !other.matches(&id))
    {
        return Err(Problem::invalid(format!(
            "Another row gives this User Labor {other} in {name}."
        ))
        .into());
    }
    let labor = draft.labor_by_id(&database, &id)?;
    let link = draft.link(user.member_id, &database)?;
    let held = link
        .as_ref()
        .map(|link| draft.linked_labor(link))
        .transpose()?
        .flatten();
    // A broken link that comes back as it was exported stays as it is: mending it is another change.
    if held
        .as_ref()
        .map_or(link.is_some_and(|link| link.remembers(&id)), |held| {
            held.labor_id.matches(&id)
        })
    {
        return Ok(());
    }
    if labor.is_none() && !draft.labors_by_id(&database, &id)?.is_empty() {
        return Err(Problem::invalid(format!("Several labors in {name} have the ID {id}.")).into());
    }
    let labor = labor.ok_or_else(|| {
        Problem::not_found(format!(
            "There is no Labor {id} in {name}. Import the labors first."
        ))
    })?;
    linking::must_be_free(draft, &labor, "")?;
    linking::give(draft, user, &labor.key())
}
