//! What every plan is held to, whichever rule made it.

use crate::{
    Application, Database, Diff, Draft, Edit, ErrorCode, Labor, LaborField, Link, Login, MemberId,
    Problem, Provider, Question, Ruling, User, WorkMove, erasure,
    people::{fit, work},
};

pub(crate) fn check(draft: &Draft, edits: &[Edit]) -> Ruling {
    for edit in edits {
        match edit {
            Edit::User(diff) => check_user(draft, diff)?,
            Edit::Login(diff) => check_login(draft, diff)?,
            Edit::Link(diff) => check_link(draft, diff)?,
            Edit::Labor(diff) => check_labor(draft, diff)?,
            Edit::Provider(diff) => check_provider(draft, diff)?,
            Edit::Database(diff) => check_database(draft, diff)?,
            Edit::Application(diff) => check_application(draft, diff)?,
            Edit::Work(moved) => check_work(draft, moved)?,
            Edit::Withdrawal(withdrawal) if withdrawal.withdrawn_as.is_some() => {
                let labor = draft.labor(&withdrawal.labor)?;
                must_be_unlinked(draft, &labor)?;
            }
            Edit::Settings(_)
            | Edit::Withdrawal(_)
            | Edit::Case(_)
            | Edit::Distinct(_)
            | Edit::Withheld(_)
            | Edit::WipePassword(_)
            | Edit::SetPassword(_)
            | Edit::PasswordLink(_)
            | Edit::EndPasswordLink(_)
            | Edit::Recipient(_)
            | Edit::Token(_)
            | Edit::SigningKey
            | Edit::SignUpKey { .. }
            | Edit::SetSecondFactor(_)
            | Edit::EndSecondFactor(_)
            | Edit::Erasure(_)
            | Edit::Secret(_) => {}
        }
    }
    Ok(())
}

fn refuse(code: ErrorCode, message: String) -> Ruling {
    Err(Problem::new(code, message).into())
}

fn check_user(draft: &Draft, diff: &Diff<User>) -> Ruling {
    let old = diff.before.as_deref();
    old.map_or(Ok(()), erasure::must_not_be_erased)?;
    if let Some(old) = old
        && old.is_active_admin()
        && draft.active_admins()?.is_empty()
    {
        let message = format!(
            "{} is the last active administrator. Make another one first.",
            old.name
        );
        return refuse(ErrorCode::LastAdmin, message);
    }

    an_administrator_outlasts(draft, diff)?;

    match (old, &diff.after) {
        (Some(deleted), None) => must_leave_nothing_behind(draft, deleted),
        (_, Some(new)) => {
            if old.is_none_or(|old| old.active != new.active || old.role != new.role) {
                must_have_a_database(draft, new.member_id)?;
            }
            if old.is_some_and(|old| old.email_key() != new.email_key()) {
                password_stays_findable(draft, new)?;
            }
            Ok(())
        }
        (None, None) => Ok(()),
    }
}

/// Otherwise the day would come on which no one can administer anything.
fn an_administrator_outlasts(draft: &Draft, diff: &Diff<User>) -> Ruling {
    let was_lasting = diff.before.as_deref().is_some_and(User::is_lasting_admin);
    let is_ending = |user: &User| user.is_active_admin() && user.ends_at.is_some();
    let will_end = diff.after.as_deref().is_some_and(is_ending);
    if !(was_lasting || will_end) || draft.active_admins()?.iter().any(User::is_lasting_admin) {
        return Ok(());
    }
    let message = "Every administrator would have an end date. Make one without first.";
    refuse(ErrorCode::LastAdmin, message.to_owned())
}

fn must_leave_nothing_behind(draft: &Draft, deleted: &User) -> Ruling {
    let member = deleted.member_id;
    if draft.logins_of(member)?.is_empty() && draft.links_of(member)?.is_empty() {
        return Ok(());
    }
    let message = format!("{} has other logins or databases.", deleted.name);
    refuse(ErrorCode::InUse, message)
}

fn must_have_a_database(draft: &Draft, member: MemberId) -> Ruling {
    let Some(user) = draft.find_user(member)? else {
        return Ok(());
    };
    let needs_one = user.active && user.role.is_none();
    if needs_one && draft.links_of(member)?.is_empty() {
        let message = format!(
            "{} would be active with no database. Link a Labor first, or disable the User.",
            user.name
        );
        return refuse(ErrorCode::LastDatabase, message);
    }
    Ok(())
}

/// A password is found by its User's email, so that email must lead to no other password.
pub(crate) fn password_stays_findable(draft: &Draft, user: &User) -> Ruling {
    if !draft.has_password(user.member_id)? {
        return Ok(());
    }
    let Some(email) = user.email_key() else {
        let message = format!(
            "{} signs in with a password, and needs an email for that.",
            user.name
        );
        return Err(Problem::invalid(message).at("input.email").into());
    };
    for other in draft.users_by_email(&email)? {
        if other.member_id != user.member_id && draft.has_password(other.member_id)? {
            let message = format!(
                "{} already signs in with a password under this email.",
                other.name
            );
            let problem = Problem::new(ErrorCode::AlreadyExists, message);
            return Err(problem.at("input.email").into());
        }
    }
    Ok(())
}

fn check_login(draft: &Draft, diff: &Diff<Login>) -> Ruling {
    if let Some(login) = &diff.after {
        draft.config.provider(&login.key.provider)?;
        erasure::must_not_be_erased(&draft.user(login.member_id)?)?;
    }
    Ok(())
}

fn check_link(draft: &Draft, diff: &Diff<Link>) -> Ruling {
    let new = match diff.sides() {
        (_, Some(new)) => new,
        (Some(removed), None) => return must_have_a_database(draft, removed.member_id),
        (None, None) => return Ok(()),
    };
    erasure::must_not_be_erased(&draft.user(new.member_id)?)?;
    let database = &draft.config.database(&new.database)?.name;
    if let Some(key) = new.labor_key()
        && let Some(id) = new.labor_id()
        && draft.links(Question::LinkTo(key))?.len() > 1
    {
        let message = format!("Labor {id} in {database} has another User.");
        return refuse(ErrorCode::LaborAlreadyLinked, message);
    }
    Ok(())
}

fn check_labor(draft: &Draft, diff: &Diff<Labor>) -> Ruling {
    fit::check_step(draft, diff)?;
    match diff.sides() {
        (Some(deleted), None) => {
            must_be_unlinked(draft, deleted)?;
            must_have_no_work(draft, deleted)
        }
        (Some(old), Some(new)) if old.labor_id.matches(&new.labor_id) => Ok(()),
        (_, Some(new)) if !waits_for_its_key(draft, new) => must_have_a_free_id(draft, new),
        _ => Ok(()),
    }
}

/// Where the key serves as the ID, a new Labor has none yet. Elsewhere the placeholder's text is an
/// ID like any other.
fn waits_for_its_key(draft: &Draft, labor: &Labor) -> bool {
    let database = draft.config.databases.get(&labor.database);
    let has_id_column = database.is_some_and(|database| database.has(LaborField::LaborId));
    labor.labor_id.is_placeholder() && !has_id_column
}

fn must_be_unlinked(draft: &Draft, labor: &Labor) -> Ruling {
    let Some(link) = draft.links(Question::LinkTo(labor.key()))?.pop() else {
        return Ok(());
    };
    let user = draft.user(link.member_id)?.name;
    let message = format!("{} is linked to the User {user}.", draft.name_labor(labor));
    refuse(ErrorCode::InUse, message)
}

fn must_have_no_work(draft: &Draft, labor: &Labor) -> Ruling {
    let Some(work) = work::in_words(draft, &labor.key())? else {
        return Ok(());
    };
    let message = format!("{} has work: {work}.", draft.name_labor(labor));
    refuse(ErrorCode::InUse, message)
}

fn must_have_a_free_id(draft: &Draft, labor: &Labor) -> Ruling {
    let with_the_id = draft.labors_by_id(&labor.database, &labor.labor_id)?;
    let Some(other) = with_the_id.iter().find(|other| other.key() != labor.key()) else {
        return Ok(());
    };
    let message = format!("That ID is taken by {}.", draft.name_labor(other));
    let problem = Problem::new(ErrorCode::AlreadyExists, message);
    Err(problem.at("input.laborId").into())
}

fn check_provider(draft: &Draft, diff: &Diff<Provider>) -> Ruling {
    let new = diff.after.as_deref();
    if let Some(new) = new {
        for rule in &new.access_rules {
            draft.config.database(&rule.database)?;
        }
    }

    let Some(old) = &diff.before else {
        return Ok(());
    };
    if new.is_some_and(|new| old.protocol.keeps_subjects(&new.protocol)) {
        return Ok(());
    }
    let logins = draft.logins(Question::AnyLoginAt(old.key.clone()))?;
    if !logins.is_empty() {
        let message = format!("People have logins at {}.", old.name);
        return refuse(ErrorCode::InUse, message);
    }
    Ok(())
}

fn check_database(draft: &Draft, diff: &Diff<Database>) -> Ruling {
    let (Some(deleted), None) = diff.sides() else {
        return Ok(());
    };
    let Database { key, name, .. } = deleted;

    if !draft.links(Question::AnyLinkInto(key.clone()))?.is_empty() {
        let message = format!("Users are linked to labors in {name}.");
        return refuse(ErrorCode::InUse, message);
    }
    for application in draft.config.applications.values() {
        if application.databases.contains(key) {
            let message = format!("The application {} serves {name}.", application.name);
            return refuse(ErrorCode::InUse, message);
        }
    }
    for provider in draft.config.providers.values() {
        let rules = &provider.access_rules;
        if rules.iter().any(|rule| rule.database == *key) {
            let message = format!("An access rule of {} names {name}.", provider.name);
            return refuse(ErrorCode::InUse, message);
        }
    }
    Ok(())
}

fn check_application(draft: &Draft, diff: &Diff<Application>) -> Ruling {
    if let Some(application) = &diff.after {
        for key in &application.databases {
            draft.config.database(key)?;
        }
    }
    Ok(())
}

fn check_work(draft: &Draft, moved: &WorkMove) -> Ruling {
    let database = draft.config.database(&moved.from.database)?;
    if !database.may_edit() {
        return Err(database.forbids("move work").into());
    }
    Ok(())
}
