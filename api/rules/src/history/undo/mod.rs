//! A plan applied backwards, to the world as it is now.

mod blocker;
mod erased;
mod replaced;
mod restore;
mod reused;

pub use blocker::in_the_way_of;

use crate::{
    Draft, Edit, ErrorCode, Halt, Kind, Link, Notice, Plan, Problem, Question, Ruling, count,
    planning::invariants, sign_in::ways_in, words::some_of,
};

/// Past this many steps, loading whole tables is quicker than asking for each record.
const MANY_STEPS: usize = 50;

/// A change from the history.
pub struct FinishedChange {
    /// What its receipts are known by.
    pub uid: String,
    /// As it was applied, with its steps and its real keys.
    pub plan: Plan,
}

/// Takes back a finished change. It fails with `STALE` if what the change left has changed since.
pub fn undo(draft: &mut Draft, done: &FinishedChange) -> Ruling {
    let plan = &done.plan;
    if plan.kind.is_final() {
        let message = "This cannot be undone: no copy of what it ended is kept.";
        return Err(Problem::invalid(message).at("id").into());
    }
    if plan.steps.len() > MANY_STEPS {
        if plan.edits().any(|edit| matches!(edit, Edit::Login(_))) {
            draft.before.need(&Question::UsedLogins(None))?;
        }
        draft.before.need(&Question::AllUsers)?;
        for database in plan.databases() {
            draft.config.database(&database)?;
            draft.before.need(&Question::AllLabors(database))?;
        }
    }

    let replaced = replaced::databases(draft, done)?;
    let (mut edits, left_out): (Vec<&Edit>, Vec<&Edit>) = erased::other_edits(draft, plan)?
        .into_iter()
        .partition(|edit| replaced::database_of(edit).is_none_or(|key| !replaced.contains(key)));
    let intact = intact_links(draft, &edits)?;
    // A database that was removed comes back before what refers to it.
    edits.sort_by_key(|edit| matches!(edit, Edit::Database(diff) if diff.after.is_none()));

    for edit in edits.iter().rev() {
        must_be_the_newest(draft, done, edit).map_err(in_the_way(edit))?;
        restore::reverse(draft, edit).map_err(in_the_way(edit))?;
        reused::warn_of_lost_secret(draft, done, edit)?;
    }
    replaced::leave_out(draft, &replaced, &edits, &left_out)?;
    follow_labor_ids(draft, &intact)?;
    erased::let_marks_follow(draft, plan, &edits)?;

    for edit in draft.edits() {
        invariants::check(draft, std::slice::from_ref(&edit)).map_err(in_the_way(&edit))?;
    }
    warn_of_users_with_no_way_in(draft, &edits)?;
    if plan.kind != Kind::SignIn {
        warn_of_logins_in_use(draft, &edits)?;
    }
    draft.summarize(plan.kind, format!("Undo: {}", plan.summary));
    Ok(())
}

/// Whatever stops an undo came about after the change.
fn in_the_way(edit: &Edit) -> impl Fn(Halt) -> Halt {
    |halt| match halt {
        Halt::Problem(problem)
            if !matches!(problem.code, ErrorCode::LastAdmin | ErrorCode::LastDatabase) =>
        {
            let message = format!("This cannot be undone now. {}", problem.message);
            Halt::Problem(Problem {
                parties: edit.parties(),
                ..Problem::stale(message)
            })
        }
        other => other,
    }
}

/// No plan holds a password, its link or a second factor, so only the history tells one from the next.
fn must_be_the_newest(draft: &Draft, done: &FinishedChange, edit: &Edit) -> Ruling {
    let (member, kind, what) = match edit {
        Edit::SetPassword(member) if draft.has_password(*member)? => {
            (*member, Kind::SetPassword, "password")
        }
        Edit::PasswordLink(member) => (*member, Kind::PasswordLink, "link"),
        Edit::SetSecondFactor(member) => (*member, Kind::SetSecondFactor, "second factor"),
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
            && let (Some(deleted), None) = diff.sides()
        {
            ways_in::warn_if_locked_out(draft, deleted.member_id)?;
        }
    }
    Ok(())
}

/// A login that was attached ahead of time may have become someone's daily way in.
fn warn_of_logins_in_use(draft: &mut Draft, edits: &[&Edit]) -> Ruling {
    let mut names = Vec::new();
    for edit in edits {
        if let Edit::Login(diff) = edit
            && let (None, Some(login)) = diff.sides()
        {
            let member = login.member_id;
            draft.before.need(&Question::UsedLogins(Some(member)))?;
            if draft.before.used_logins.contains(&login.key) {
                names.push(Draft::new(draft.before).user(member)?.name);
            }
        }
    }
    if names.is_empty() {
        return Ok(());
    }

    let logins = count(names.len(), "login");

    let message = format!(
        "This removes {logins} in use since, by {}. Their next sign-in counts as a first one, and \
         may make a new User and Labor.",
        some_of(names)
    );
    draft.warn_first(&[Notice::new("LOGINS_IN_USE", message)]);
    Ok(())
}

/// The links that hold now, among those to the labors that the plan edited.
fn intact_links(draft: &Draft, edits: &[&Edit]) -> Ruling<Vec<Link>> {
    let mut links = Vec::new();
    for edit in edits {
        if let Edit::Labor(diff) = edit
            && let Some(then) = &diff.after
            && let Some(now) = draft.find_labor(&then.key()).map_err(in_the_way(edit))?
            && let Some(user) = draft.linked_user(&now)?
        {
            links.extend(draft.link(user.member_id, &now.database)?);
        }
    }
    Ok(links)
}

/// A link made since the change remembers the Labor ID, so it follows that ID back.
fn follow_labor_ids(draft: &mut Draft, intact: &[Link]) -> Ruling {
    for link in intact {
        if draft.link(link.member_id, &link.database)?.as_ref() == Some(link)
            && let Some(key) = link.labor_key()
            && let Some(labor) = draft.find_labor(&key)?
        {
            draft.put_link(link.clone().with_labor_id(labor.proving_id()));
        }
    }
    Ok(())
}
