//! One step of a plan, backwards.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Diff, Draft, Edit, FieldChange, Labor, Link, Login, Problem, Ruling, User, WorkMove, cases,
    count,
    people::withdrawal,
    planning::{describe, fields},
    sign_in::passwords,
};

pub(super) fn reverse(draft: &mut Draft, edit: &Edit) -> Ruling {
    match edit {
        Edit::User(diff) => restore_user(draft, diff)?,
        Edit::Login(diff) => restore_login(draft, diff)?,
        Edit::Link(diff) => restore_link(draft, diff)?,
        Edit::Labor(diff) => restore_labor(draft, diff)?,
        Edit::Withdrawal(noted) => {
            draft.set_withdrawn(&draft.labor(&noted.labor)?, noted.withdrawn_as.is_none())
        }
        Edit::Settings(diff) => {
            let settings = earlier(diff, Some(draft.config.settings.clone()), "A setting")?;
            draft.config.settings = settings.unwrap_or_default();
        }
        Edit::Provider(diff) => {
            if let Some(any) = diff.states().last() {
                restore_entry(
                    &mut draft.config.providers,
                    &any.key,
                    diff,
                    &format!("The provider {}", any.name),
                )?;
            }
        }
        Edit::Database(diff) => {
            if let Some(any) = diff.states().last() {
                restore_entry(
                    &mut draft.config.databases,
                    &any.key,
                    diff,
                    &format!("The database {}", any.name),
                )?;
            }
        }
        Edit::Application(diff) => {
            if let Some(any) = diff.states().last() {
                restore_entry(
                    &mut draft.config.applications,
                    &any.client_id,
                    diff,
                    &format!("The application {}", any.name),
                )?;
            }
        }
        Edit::Work(moved) => move_back(draft, moved)?,
        Edit::WipePassword(_) => draft.warn(
            "NOT_RESTORED",
            "A password that was wiped does not come back.",
        ),
        Edit::SetPassword(member) => drop(passwords::wipe(draft, *member)?),
        Edit::PasswordLink(member) => {
            draft.user(*member)?;
            draft.push(Edit::EndPasswordLink(*member));
        }
        Edit::EndPasswordLink(_) => draft.warn(
            "NOT_RESTORED",
            "A password link that was ended does not come back.",
        ),
        Edit::Case(edit) => cases::set_open(draft, &edit.case, !edit.open)?,
        Edit::Secret(_) => draft.warn(
            "NOT_RESTORED",
            "Secrets and database URLs are not kept, and stay as they are.",
        ),
    }
    Ok(())
}

fn restore_user(draft: &mut Draft, diff: &Diff<User>) -> Ruling {
    let Some(user) = diff.states().last() else {
        return Ok(());
    };
    let now = draft.find_user(user.member_id)?;
    let name = format!("The User {}", user.name);
    match earlier(diff, now, &name)? {
        Some(earlier) => draft.put_user(earlier),
        None => draft.remove_user(user),
    }
    Ok(())
}

fn restore_login(draft: &mut Draft, diff: &Diff<Login>) -> Ruling {
    let Some(login) = diff.states().last() else {
        return Ok(());
    };
    let now = draft.login(&login.key)?;
    let name = format!("The login {}", login.subject);
    match earlier(diff, now, &name)? {
        Some(earlier) => draft.put_login(earlier),
        None => draft.remove_login(login),
    }
    Ok(())
}

fn restore_link(draft: &mut Draft, diff: &Diff<Link>) -> Ruling {
    let Some(link) = diff.states().last() else {
        return Ok(());
    };
    let now = draft.link(link.member_id, &link.database)?;
    let database = draft.config.database_name(&link.database);
    let name = format!("The link of member {} in {database}", link.member_id);
    match earlier(diff, now, &name)? {
        Some(earlier) => draft.put_link(earlier),
        None => draft.remove_link(link),
    }
    Ok(())
}

fn restore_labor(draft: &mut Draft, diff: &Diff<Labor>) -> Ruling {
    let Some(any) = diff.states().last() else {
        return Ok(());
    };
    let unspelled = |labor: Option<Labor>| {
        labor.map(|labor| Labor {
            spelling: Default::default(),
            ..labor
        })
    };
    let fields = Diff {
        before: unspelled(diff.before.clone()),
        after: unspelled(diff.after.clone()),
    };
    match (
        earlier(
            &fields,
            unspelled(same_labor(draft, any)?),
            &draft.name_labor(any),
        )?,
        &diff.before,
    ) {
        (Some(labor), Some(before)) => draft.put_labor(Labor {
            spelling: before.spelling.clone(),
            ..labor
        }),
        _ if draft.config.database(&any.database)?.is_mapped() => {
            withdrawal::withdraw(draft, &any.key())?
        }
        _ => draft.remove_labor(any),
    }
    Ok(())
}

/// The row under this key, unless the database was replaced by a copy and it is someone else.
fn same_labor(draft: &Draft, then: &Labor) -> Ruling<Option<Labor>> {
    match draft.find_labor(&then.key())? {
        Some(now)
            if !now.labor_id.matches(&then.labor_id)
                && (now.guid().is_none() || now.guid() != then.guid()) =>
        {
            let message = format!(
                "{} now has the ID {}.",
                draft.name_labor(then),
                now.labor_id
            );
            Err(Problem::stale(message).into())
        }
        found => Ok(found),
    }
}

fn restore_entry<K: Ord + Clone, T>(
    entries: &mut BTreeMap<K, T>,
    key: &K,
    diff: &Diff<T>,
    name: &str,
) -> Ruling
where
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    match earlier(diff, entries.get(key).cloned(), name)? {
        Some(entry) => entries.insert(key.clone(), entry),
        None => entries.remove(key),
    };
    Ok(())
}

/// The record with the fields that the step changed put back. Other fields may have changed since, and stay.
fn earlier<T>(diff: &Diff<T>, now: Option<T>, name: &str) -> Result<Option<T>, Problem>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    let changed = |then: &T, now: T| {
        let mut since = fields::fields(&Diff {
            before: Some(then.clone()),
            after: Some(now),
        });
        // Of an edit, only the fields that it changed are in the way.
        let own = fields::fields(diff);
        let is_own = |field: &FieldChange| own.iter().any(|own| own.name == field.name);
        if diff.before.is_some() && since.iter().any(is_own) {
            since.retain(is_own);
        }
        let words = describe::in_words(&since);
        Problem::stale(format!("{name} has changed since: see its {words}."))
    };
    match (&diff.before, &diff.after, now) {
        (before, after, now) if *after == now => Ok(before.clone()),
        (_, None, _) => Err(Problem::stale(format!("{name} exists again."))),
        (_, _, None) => Err(Problem::stale(format!("{name} is gone."))),
        (None, Some(after), Some(now)) => Err(changed(after, now)),
        (Some(before), Some(after), Some(now)) => match fields::put_back(before, after, &now) {
            Some((record, true)) => Ok(Some(record)),
            _ => Err(changed(after, now)),
        },
    }
}

/// Exactly the rows that moved go back, so work booked since stays where it is.
fn move_back(draft: &mut Draft, moved: &WorkMove) -> Ruling {
    let id = draft.labor(&moved.from)?.labor_id;
    if moved.work.column.holds_labor_id()
        && draft.labors_by_id(&moved.from.database, &id)?.len() > 1
    {
        let message =
            format!("Another Labor has the ID {id} now, so the work would be theirs too.");
        return Err(Problem::stale(message).into());
    }
    let kept = draft.labor(&moved.to)?;
    if draft
        .barred_work(&moved.to)?
        .iter()
        .any(|barred| barred.column == moved.work.column)
    {
        let message = format!(
            "LaborLink may no longer move the work in {}.",
            moved.work.column.name()
        );
        return Err(Problem::stale(message).into());
    }
    let there = draft
        .work(&moved.to)?
        .iter()
        .find(|work| work.column == moved.work.column);
    let there: BTreeSet<&String> = there.iter().flat_map(|work| &work.rows).collect();
    let mut back = moved.reversed();
    back.retain(|row| there.contains(row));
    let gone = moved.work.rows.len() - back.work.rows.len();
    if gone > 0 {
        let (rows, table) = (count(gone, "row"), &moved.work.column.table);
        let message = format!(
            "Left alone, as no longer on {}: {rows} of {table}.",
            draft.name_labor(&kept)
        );
        draft.warn("WORK_MOVED_ON", message);
    }
    if !back.work.rows.is_empty() {
        draft.push(Edit::Work(Box::new(back)));
    }
    Ok(())
}
