//! What every plan is held to, whichever rule made it.

use crate::{
    Diff, Draft, Edit, ErrorCode, Labor, Link, MemberId, Problem, Question, Ruling, User,
    people::{fit, work},
};

fn refuse(code: ErrorCode, message: String) -> Ruling {
    Err(Problem::new(code, message).into())
}

pub(crate) fn check(draft: &Draft, edits: &[Edit]) -> Ruling {
    for edit in edits {
        match edit {
            Edit::User(diff) => user(draft, diff)?,
            Edit::Link(diff) => link(draft, diff)?,
            Edit::Labor(diff) => labor(draft, diff)?,
            Edit::Login(diff) => {
                if let Some(login) = &diff.after {
                    draft.config.provider(&login.key.provider)?;
                    draft.user(login.member_id)?;
                }
            }
            Edit::Provider(diff) => {
                for rule in diff
                    .after
                    .iter()
                    .flat_map(|provider| &provider.access_rules)
                {
                    draft.config.database(&rule.database)?;
                }
                if let Some(old) = &diff.before
                    && (diff.after.as_ref())
                        .is_none_or(|new| !old.protocol.keeps_subjects(&new.protocol))
                    && !draft
                        .logins(Question::AnyLoginAt(old.key.clone()))?
                        .is_empty()
                {
                    refuse(
                        ErrorCode::InUse,
                        format!("People have logins at {}.", old.name),
                    )?;
                }
            }
            Edit::Database(diff) => {
                if let (Some(old), None) = (&diff.before, &diff.after) {
                    if !draft
                        .links(Question::AnyLinkInto(old.key.clone()))?
                        .is_empty()
                    {
                        refuse(
                            ErrorCode::InUse,
                            format!("Users are linked to labors in {}.", old.name),
                        )?;
                    }
                    if let Some(application) = draft
                        .config
                        .applications
                        .values()
                        .find(|own| own.databases.contains(&old.key))
                    {
                        refuse(
                            ErrorCode::InUse,
                            format!("The application {} serves {}.", application.name, old.name),
                        )?;
                    }
                    for provider in draft.config.providers.values() {
                        if provider
                            .access_rules
                            .iter()
                            .any(|rule| rule.database == old.key)
                        {
                            let message =
                                format!("An access rule of {} names {}.", provider.name, old.name);
                            refuse(ErrorCode::InUse, message)?;
                        }
                    }
                }
            }
            Edit::Application(diff) => {
                for key in diff
                    .after
                    .iter()
                    .flat_map(|application| &application.databases)
                {
                    draft.config.database(key)?;
                }
            }
            Edit::Work(moved) => {
                let database = draft.config.database(&moved.from.database)?;
                if !database.may_edit() {
                    return Err(database.forbids("move work").into());
                }
            }
            Edit::Withdrawal(noted) if noted.withdrawn_as.is_some() => {
                must_be_unlinked(draft, &draft.labor(&noted.labor)?)?
            }
            Edit::Settings(_)
            | Edit::Withdrawal(_)
            | Edit::Case(_)
            | Edit::WipePassword(_)
            | Edit::SetPassword(_)
            | Edit::PasswordLink(_)
            | Edit::EndPasswordLink(_)
            | Edit::Secret(_) => {}
        }
    }
    Ok(())
}

fn user(draft: &Draft, diff: &Diff<User>) -> Ruling {
    if let Some(old) = diff.before.as_ref().filter(|old| old.is_active_admin())
        && draft.active_admins()?.is_empty()
    {
        let message = format!(
            "{} is the last active administrator. Make another one first.",
            old.name
        );
        return refuse(ErrorCode::LastAdmin, message);
    }
    match (&diff.before, &diff.after) {
        (Some(old), None) => {
            if !draft.logins_of(old.member_id)?.is_empty()
                || !draft.links_of(old.member_id)?.is_empty()
            {
                return refuse(
                    ErrorCode::InUse,
                    format!("{} has other logins or databases.", old.name),
                );
            }
        }
        (old, Some(new)) => {
            if old
                .as_ref()
                .is_none_or(|old| (old.active, old.role) != (new.active, new.role))
            {
                has_a_database(draft, new.member_id)?;
            }
            if old
                .as_ref()
                .is_some_and(|old| old.email_key() != new.email_key())
            {
                password_stays_findable(draft, new)?;
            }
        }
        (None, None) => {}
    }
    Ok(())
}

fn has_a_database(draft: &Draft, member: MemberId) -> Ruling {
    match draft.find_user(member)? {
        Some(user) if user.active && user.role.is_none() && draft.links_of(member)?.is_empty() => {
            refuse(
                ErrorCode::LastDatabase,
                format!(
                    "{} would be active with no database. Link a Labor first, or disable the User.",
                    user.name
                ),
            )
        }
        _ => Ok(()),
    }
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
            return Err(Problem::new(ErrorCode::AlreadyExists, message)
                .at("input.email")
                .into());
        }
    }
    Ok(())
}

fn link(draft: &Draft, diff: &Diff<Link>) -> Ruling {
    let Some(new) = &diff.after else {
        return diff
            .before
            .iter()
            .try_for_each(|old| has_a_database(draft, old.member_id));
    };
    draft.user(new.member_id)?;
    let database = &draft.config.database(&new.database)?.name;
    if let (Some(key), Some(id)) = (new.labor_key(), new.labor_id())
        && draft.links(Question::LinkTo(key))?.len() > 1
    {
        let message = format!("Labor {id} in {database} has another User.");
        return refuse(ErrorCode::LaborAlreadyLinked, message);
    }
    Ok(())
}

fn must_be_unlinked(draft: &Draft, labor: &Labor) -> Ruling {
    let Some(link) = draft.links(Question::LinkTo(labor.key()))?.pop() else {
        return Ok(());
    };
    let user = draft.user(link.member_id)?.name;
    refuse(
        ErrorCode::InUse,
        format!("{} is linked to the User {user}.", draft.name_labor(labor)),
    )
}

fn labor(draft: &Draft, diff: &Diff<Labor>) -> Ruling {
    fit::step(draft, diff)?;
    match (&diff.before, &diff.after) {
        (Some(old), None) => {
            must_be_unlinked(draft, old)?;
            if let Some(work) = work::in_words(draft, &old.key())? {
                return refuse(
                    ErrorCode::InUse,
                    format!("{} has work: {work}.", draft.name_labor(old)),
                );
            }
        }
        (_, Some(new)) if new.labor_id.is_placeholder() => {}
        (old, Some(new))
            if old
                .as_ref()
                .is_none_or(|old| !old.labor_id.matches(&new.labor_id)) =>
        {
            let namesakes = draft.labors_by_id(&new.database, &new.labor_id)?;
            if let Some(other) = namesakes.iter().find(|other| other.key() != new.key()) {
                let message = format!("That ID is taken by {}.", draft.name_labor(other));
                return Err(Problem::new(ErrorCode::AlreadyExists, message)
                    .at("input.laborId")
                    .into());
            }
        }
        _ => {}
    }
    Ok(())
}
