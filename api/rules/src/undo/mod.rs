//! A plan applied backwards, to the world as it is now.

mod blocker;
mod replaced;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, de::DeserializeOwned};

pub use blocker::in_the_way_of;

use crate::{
    Diff, Draft, Edit, ErrorCode, FieldChange, Halt, Kind, Labor, Link, Plan, Problem, Question, Ruling,
    WorkMove, cases, count, describe, fields, invariants, passwords, ways_in, withdrawal,
};

/// Past this many steps, loading whole tables is quicker than asking for each record.
const MANY_STEPS: usize = 50;

/// A change from the history.
pub struct Done {
    /// What its receipts are known by.
    pub uid: String,
    pub plan: Plan,
}

pub fn undo(draft: &mut Draft, done: &Done) -> Ruling {
    let plan = &done.plan;
    if plan.steps.len() > MANY_STEPS {
        draft.before.need(&Question::AllUsers)?;
        for database in plan.databases() {
            draft.config.database(&database)?;
            draft.before.need(&Question::AllLabors(database))?;
        }
    }
    let replaced = replaced::databases(draft, done)?;
    let (edits, left_out): (Vec<&Edit>, Vec<&Edit>) =
        plan.edits().partition(|edit| replaced::place(edit).is_none_or(|place| !replaced.contains(place)));
    let was_holding = holding_links(draft, &edits)?;
    for edit in edits.iter().rev() {
        must_be_the_newest(draft, done, edit)
            .and_then(|()| reverse(draft, edit))
            .map_err(in_the_way(edit))?;
    }
    replaced::leave_out(draft, &replaced, &edits, &left_out)?;
    follow_labor_ids(draft, &was_holding)?;
    for edit in draft.edits() {
        invariants::check(draft, std::slice::from_ref(&edit)).map_err(in_the_way(&edit))?;
    }
    warn_of_users_with_no_way_in(draft, &edits)?;
    draft.summarize(plan.kind, format!("Undo: {}", plan.summary));
    Ok(())
}

/// Whatever stops an undo came about after the change.
fn in_the_way(edit: &Edit) -> impl Fn(Halt) -> Halt {
    |halt| match halt {
        Halt::Problem(problem)
            if ![ErrorCode::LastAdmin, ErrorCode::LastDatabase].contains(&problem.code) =>
        {
            let stale = Problem::stale(format!("This cannot be undone now. {}", problem.message));
            Problem { parties: edit.parties(), ..stale }.into()
        }
        other => other,
    }
}

/// No plan holds a password or a link, so only the history tells one from the next.
fn must_be_the_newest(draft: &Draft, done: &Done, edit: &Edit) -> Ruling {
    let (member, kind, what) = match edit {
        Edit::SetPassword(member) if draft.has_password(*member)? => (*member, Kind::SetPassword, "password"),
        Edit::PasswordLink(member) => (*member, Kind::PasswordLink, "link"),
        _ => return Ok(()),
    };
    draft.before.need(&Question::Newest(member, kind))?;
    match draft.before.newest.get(&(member, kind)) {
        Some(uid) if *uid != done.uid => {
            Err(Problem::stale(format!("That {what} has been replaced by a newer one.")).into())
        }
        _ => Ok(()),
    }
}

/// A User who comes back from deletion has no password.
fn warn_of_users_with_no_way_in(draft: &mut Draft, edits: &[&Edit]) -> Ruling {
    for edit in edits {
        if let Edit::User(diff) = edit
            && let (Some(deleted), None) = (&diff.before, &diff.after)
        {
            ways_in::warn_if_locked_out(draft, deleted.member_id)?;
        }
    }
    Ok(())
}

fn reverse(draft: &mut Draft, edit: &Edit) -> Ruling {
    // The three tables differ only in how a record is read, named and written.
    macro_rules! restore {
        ($diff:ident, |$any:ident| $now:expr, $name:expr, $put:ident, $remove:ident) => {
            if let Some($any) = $diff.states().last() {
                match earlier($diff, $now, &$name)? {
                    Some(record) => draft.$put(record),
                    None => draft.$remove($any),
                }
            }
        };
    }
    match edit {
        Edit::User(diff) => {
            restore!(
                diff,
                |user| draft.find_user(user.member_id)?,
                format!("The User {}", user.name),
                put_user,
                remove_user
            );
        }
        Edit::Login(diff) => {
            restore!(
                diff,
                |login| draft.login(&login.key)?,
                format!("The login {}", login.subject),
                put_login,
                remove_login
            );
        }
        Edit::Link(diff) => restore!(
            diff,
            |link| draft.link(link.member_id, &link.database)?,
            format!(
                "The link of member {} in {}",
                link.member_id,
                draft.config.database_name(&link.database)
            ),
            put_link,
            remove_link
        ),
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
        Edit::WipePassword(_) => draft.warn("NOT_RESTORED", "A password that was wiped does not come back."),
        Edit::SetPassword(member) => drop(passwords::wipe(draft, *member)?),
        Edit::PasswordLink(member) => {
            draft.user(*member)?;
            draft.push(Edit::EndPasswordLink(*member));
        }
        Edit::EndPasswordLink(_) => {
            draft.warn("NOT_RESTORED", "A password link that was ended does not come back.")
        }
        Edit::Case(edit) => cases::set_open(draft, &edit.case, !edit.open)?,
        Edit::Secret(_) => {
            draft.warn("NOT_RESTORED", "Secrets and database URLs are not kept, and stay as they are.")
        }
    }
    Ok(())
}

fn restore_labor(draft: &mut Draft, diff: &Diff<Labor>) -> Ruling {
    let Some(any) = diff.states().last() else { return Ok(()) };
    let unspelled = |labor: Option<Labor>| labor.map(|labor| Labor { spelling: Default::default(), ..labor });
    let fields = Diff { before: unspelled(diff.before.clone()), after: unspelled(diff.after.clone()) };
    match (earlier(&fields, unspelled(same_labor(draft, any)?), &draft.name_labor(any))?, &diff.before) {
        (Some(labor), Some(before)) => draft.put_labor(Labor { spelling: before.spelling.clone(), ..labor }),
        _ if draft.config.database(&any.database)?.is_mapped() => withdrawal::withdraw(draft, &any.key())?,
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
            let message = format!("{} now has the ID {}.", draft.name_labor(then), now.labor_id);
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
        let mut since = fields::fields(&Diff { before: Some(then.clone()), after: Some(now) });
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
    if moved.work.column.holds_labor_id() && draft.labors_by_id(&moved.from.database, &id)?.len() > 1 {
        let message = format!("Another Labor has the ID {id} now, so the work would be theirs too.");
        return Err(Problem::stale(message).into());
    }
    let kept = draft.labor(&moved.to)?;
    if draft.barred_work(&moved.to)?.iter().any(|barred| barred.column == moved.work.column) {
        let message = format!("LaborLink may no longer move the work in {}.", moved.work.column.name());
        return Err(Problem::stale(message).into());
    }
    let there = draft.work(&moved.to)?.iter().find(|work| work.column == moved.work.column);
    let there: BTreeSet<&String> = there.iter().flat_map(|work| &work.rows).collect();
    let mut back = moved.reversed();
    back.retain(|row| there.contains(row));
    let gone = moved.work.rows.len() - back.work.rows.len();
    if gone > 0 {
        let (rows, table) = (count(gone, "row"), &moved.work.column.table);
        let message = format!("Left alone, as no longer on {}: {rows} of {table}.", draft.name_labor(&kept));
        draft.warn("WORK_MOVED_ON", message);
    }
    if !back.work.rows.is_empty() {
        draft.push(Edit::Work(Box::new(back)));
    }
    Ok(())
}

/// The links that hold now, among those to the labors that the plan edited.
fn holding_links(draft: &Draft, edits: &[&Edit]) -> Ruling<Vec<Link>> {
    let mut links = Vec::new();
    for edit in edits {
        if let Edit::Labor(diff) = edit
            && let Some(then) = &diff.after
            && let Some(now) = draft.find_labor(&then.key()).map_err(in_the_way(edit))?
            && let Some(user) = draft.holder(&now)?
        {
            links.extend(draft.link(user.member_id, &now.database)?);
        }
    }
    Ok(links)
}

/// A link made since the change remembers the Labor ID, so it follows that ID back.
fn follow_labor_ids(draft: &mut Draft, was_holding: &[Link]) -> Ruling {
    for link in was_holding {
        if draft.link(link.member_id, &link.database)?.as_ref() == Some(link)
            && let Some(key) = link.labor_key()
            && let Some(labor) = draft.find_labor(&key)?
        {
            draft.put_link(Link { labor_id: labor.proving_id(), ..link.clone() });
        }
    }
    Ok(())
}
