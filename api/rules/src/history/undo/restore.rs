//! One step of a plan, backwards.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Diff, Draft, Edit, FieldChange, Labor, Link, Login, Problem, Recipient, Ruling, Spelling, User,
    WorkMove, cases, count,
    people::{by_hand, distinct, withdrawal},
    planning::{describe, fields},
    setup::{recipients, settings, tokens},
    sign_in::{passwords, second_factor},
};

pub(super) fn reverse(draft: &mut Draft, edit: &Edit) -> Ruling {
    match edit {
        Edit::User(diff) => restore_user(draft, diff)?,
        Edit::Login(diff) => restore_login(draft, diff)?,
        Edit::Link(diff) => restore_link(draft, diff)?,
        Edit::Labor(diff) => restore_labor(draft, diff)?,
        Edit::Withdrawal(withdrawal) => {
            let labor = draft.labor(&withdrawal.labor)?;
            draft.set_withdrawn(&labor, withdrawal.withdrawn_as.is_none());
        }
        Edit::Settings(diff) => {
            let now = draft.config.settings.clone();
            draft.config.settings =
                earlier(diff, Some(now.clone()), "A setting")?.unwrap_or_default();
            settings::warn_of_what_ends(draft, &now);
        }
        Edit::Provider(diff) => {
            if let Some(provider) = diff.states().last() {
                let name = format!("The provider {}", provider.name);
                restore_entry(&mut draft.config.providers, &provider.key, diff, &name)?;
            }
        }
        Edit::Database(diff) => {
            if let Some(database) = diff.states().last() {
                let name = format!("The database {}", database.name);
                restore_entry(&mut draft.config.databases, &database.key, diff, &name)?;
            }
        }
        Edit::Application(diff) => {
            if let Some(application) = diff.states().last() {
                let name = format!("The application {}", application.name);
                let applications = &mut draft.config.applications;
                restore_entry(applications, &application.client_id, diff, &name)?;
            }
        }
        Edit::Recipient(diff) => restore_recipient(draft, diff)?,
        Edit::Work(moved) => move_back(draft, moved)?,
        Edit::WipePassword(_) => {
            let message = "A password that was wiped does not come back.";
            draft.warn("NOT_RESTORED", message);
        }
        Edit::SetPassword(member) => {
            passwords::wipe(draft, *member)?;
        }
        Edit::PasswordLink(member) => {
            draft.user(*member)?;
            draft.push(Edit::EndPasswordLink(*member));
        }
        Edit::EndPasswordLink(_) => {
            let message = "A password link that was ended does not come back.";
            draft.warn("NOT_RESTORED", message);
        }
        Edit::SetSecondFactor(member) => {
            second_factor::remove(draft, *member)?;
        }
        Edit::EndSecondFactor(_) => {
            let message = "A second factor that was removed does not come back.";
            draft.warn("NOT_RESTORED", message);
        }
        Edit::Token(diff) => tokens::take_back(draft, diff)?,
        Edit::SigningKey | Edit::SignUpKey { .. } | Edit::Erasure(_) => {
            return Err(Problem::stale("No copy of what it ended is kept.").into());
        }
        Edit::Distinct(edit) => distinct::set(draft, edit.pair.clone(), !edit.is_distinct)?,
        Edit::Withheld(edit) => {
            by_hand::set_withheld(draft, edit.member_id, &edit.database, !edit.is_withheld)?;
        }
        Edit::Case(edit) => cases::set_open(draft, &edit.case, !edit.open)?,
        Edit::Secret(_) => {
            let message = "Secrets and database URLs are not kept, and stay as they are.";
            draft.warn("NOT_RESTORED", message);
        }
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
    let mut now = draft.link(link.member_id, &link.database)?;
    // A link that is taken back goes, whatever has been said of its groups since.
    if diff.before.is_none() {
        now = now.map(|now| now.in_place_of(Some(link)));
    }
    let database = draft.config.database_name(&link.database);
    let name = format!("The link of member {} in {database}", link.member_id);
    match earlier(diff, now, &name)? {
        Some(earlier) => draft.put_link(earlier),
        None => draft.remove_link(link),
    }
    Ok(())
}

fn restore_recipient(draft: &mut Draft, diff: &Diff<Recipient>) -> Ruling {
    let Some(recipient) = diff.states().last() else {
        return Ok(());
    };
    let now = recipients::all(draft)?.get(&recipient.id).cloned();
    let name = format!("The recipient {}", recipient.shown_address());
    match earlier(diff, now, &name)? {
        Some(_) if diff.after.is_none() && recipient.is_webhook() => {
            let message = "A webhook's signing secret is not kept. Add it anew.";
            Err(Problem::stale(message).into())
        }
        Some(earlier) => recipients::replace(draft, earlier),
        None => recipients::remove(draft, recipient.id),
    }
}

fn restore_labor(draft: &mut Draft, diff: &Diff<Labor>) -> Ruling {
    let Some(labor) = diff.states().last() else {
        return Ok(());
    };
    let (before, after) = diff.sides();
    let unspelled = Diff::new(
        before.cloned().map(without_spelling),
        after.cloned().map(without_spelling),
    );
    let now = same_labor(draft, labor)?.map(without_spelling);
    let name = draft.name_labor(labor);
    let restored = earlier(&unspelled, now, &name)?;

    if let (Some(restored), Some(before)) = (restored, before) {
        let spelling = before.spelling.clone();
        draft.put_labor(Labor {
            spelling,
            ..restored
        });
    } else if draft.config.database(&labor.database)?.is_mapped() {
        withdrawal::withdraw(draft, &labor.key())?;
    } else {
        draft.remove_labor(labor);
    }
    Ok(())
}

fn without_spelling(labor: Labor) -> Labor {
    Labor {
        spelling: Spelling::default(),
        ..labor
    }
}

/// The row under this key, unless the database was replaced by a copy and it is someone else.
fn same_labor(draft: &Draft, then: &Labor) -> Ruling<Option<Labor>> {
    let Some(now) = draft.find_labor(&then.key())? else {
        return Ok(None);
    };
    let has_the_guid = || now.guid().is_some() && now.guid() == then.guid();
    if now.labor_id.matches(&then.labor_id) || has_the_guid() {
        return Ok(Some(now));
    }
    let name = draft.name_labor(then);
    let message = format!("{name} now has the ID {}.", now.labor_id);
    Err(Problem::stale(message).into())
}

fn restore_entry<K, T>(entries: &mut BTreeMap<K, T>, key: &K, diff: &Diff<T>, name: &str) -> Ruling
where
    K: Ord + Clone,
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    match earlier(diff, entries.get(key).cloned(), name)? {
        Some(entry) => entries.insert(key.clone(), entry),
        None => entries.remove(key),
    };
    Ok(())
}

/// The record with the fields that the step changed put back. Other fields may have changed since,
/// and stay.
fn earlier<T>(diff: &Diff<T>, now: Option<T>, name: &str) -> Result<Option<T>, Problem>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    let changed = |then: &T, now: T| {
        let mut since = fields::fields(&Diff::new(Some(then.clone()), Some(now)));
        // Of an edit, only the fields that it changed are in the way.
        let own = fields::fields(diff);
        let is_own = |field: &FieldChange| own.iter().any(|own| own.name == field.name);
        if diff.before.is_some() && since.iter().any(is_own) {
            since.retain(is_own);
        }
        let words = describe::in_words(&since);
        Problem::stale(format!("{name} has changed since: see its {words}."))
    };
    let (before, after) = diff.sides();
    match (before, after, now) {
        (_, _, now) if after == now.as_ref() => Ok(before.cloned()),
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
    let column = &moved.work.column;
    let id = draft.labor(&moved.from)?.labor_id;
    if column.holds_labor_id() && draft.labors_by_id(&moved.from.database, &id)?.len() > 1 {
        let message =
            format!("Another Labor has the ID {id} now, so the work would be theirs too.");
        return Err(Problem::stale(message).into());
    }

    let kept = draft.labor(&moved.to)?;
    let barred = draft.barred_work(&moved.to)?;
    if barred.iter().any(|barred| barred.column == *column) {
        let message = format!(
            "LaborLink may no longer move the work in {}.",
            column.name()
        );
        return Err(Problem::stale(message).into());
    }

    let work = draft.work(&moved.to)?;
    let in_column = work.iter().find(|work| work.column == *column);
    let there: BTreeSet<&String> = in_column.iter().flat_map(|work| &work.rows).collect();
    let mut back = moved.reversed();
    back.retain(|row| there.contains(row));
    let gone = moved.work.rows.len() - back.work.rows.len();
    if gone > 0 {
        let name = draft.name_labor(&kept);
        let rows = count(gone, "row");
        let table = &column.table;
        let message = format!("Left alone, as no longer on {name}: {rows} of {table}.");
        draft.warn("WORK_MOVED_ON", message);
    }
    if !back.work.rows.is_empty() {
        draft.push(Edit::Work(Box::new(back)));
    }
    Ok(())
}
