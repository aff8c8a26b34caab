//! Creating and editing Users.

use std::collections::BTreeSet;

use chrono::{Datelike, SubsecRound};

use super::{by_hand, linking, offboarding};
use crate::{
    Draft, EmailKey, ErrorCode, Kind, LaborKey, MemberId, Problem, Role, Ruling, Time, User,
    input::{Field, Patch, patch, patch_required},
    sign_in::passwords,
};

const NAME: Field = Field::new("input.name", "name");
const EMAIL: Field = Field::new("input.email", "email");

/// A User to create, as it was typed. It needs a Labor or a role.
#[derive(Clone, Debug, Default)]
pub struct NewUser {
    /// Cannot be blank.
    pub name: String,
    /// One that another active User has is allowed, with a warning.
    pub email: Option<String>,
    /// At most one in each database, and none that is another User's.
    pub labors: Vec<LaborKey>,
    /// None for someone who is not staff.
    pub role: Option<Role>,
}

/// An edit of a User, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct UserFields {
    /// Cannot be cleared.
    pub name: Patch<String>,
    /// One that another active User has is allowed, with a warning.
    pub email: Patch<String>,
    /// False keeps them from signing in. Cannot be cleared.
    pub active: Patch<bool>,
    /// Cleared, they are staff no longer.
    pub role: Patch<Role>,
    /// When their access ends. Cleared, it does not.
    pub ends_at: Patch<Time>,
}

/// Creates an active User, linked to their labors, with no login or password yet.
pub fn create(draft: &mut Draft, new: &NewUser) -> Ruling<MemberId> {
    let name = NAME.required(&new.name)?;
    let email = EMAIL.email(new.email.as_deref())?;
    if new.labors.is_empty() && new.role.is_none() {
        let message = "A User needs a Labor, or else a role.";
        return Err(Problem::invalid(message).at("input.labors").into());
    }
    one_for_each_database(&new.labors, "input.labors")?;

    let user = User {
        role: new.role,
        ..draft.create_user(name, email)
    };
    draft.put_user(user.clone());
    for key in &new.labors {
        let labor = draft.labor(key)?;
        linking::must_be_free(draft, &labor, "input.labors")?;
        linking::give(draft, &user, &labor.key())?;
        by_hand::mark_given(draft, user.member_id, &key.database)?;
    }
    warn_of_shared_email(draft, &user)?;
    draft.summarize(Kind::CreateUser, format!("Create the User {}", user.name));
    Ok(user.member_id)
}

/// Nothing is copied to their labors. Enabling a directory's leaver reactivates those that it
/// deactivated.
pub fn update(draft: &mut Draft, member: MemberId, fields: &UserFields) -> Ruling<MemberId> {
    let old = draft.user(member)?;
    if let Some(departure) = old
        .departure
        .as_ref()
        .filter(|_| fields.active == Some(Some(true)))
        && !offboarding::reinstate(draft, &old, &departure.deactivated)?
    {
        let message =
            "Their labors cannot be reactivated just now. Try again when their databases are back.";
        return Err(Problem::new(ErrorCode::DatabaseUnavailable, message).into());
    }

    let mut user = old.clone();
    patch(&mut user.name, &fields.name, |text| {
        NAME.required(text.unwrap_or_default())
    })?;
    patch(&mut user.email, &fields.email, |text| EMAIL.email(text))?;
    let status = Field::new("input.active", "status");
    patch_required(&mut user.active, &fields.active, status)?;
    user.role = fields.role.unwrap_or(user.role);
    if let Some(end) = fields.ends_at {
        user.ends_at = end.map(end_date).transpose()?;
    }
    // Whoever sets the status by hand takes it out of the directory's hands.
    if fields.active.is_some() {
        user.departure = None;
    }
    let user = if user.active { user.enabled() } else { user };
    warn_of_status(draft, &old, &user);

    draft.put_user(user.clone());
    if user.email_key() != old.email_key() {
        warn_of_shared_email(draft, &user)?;
    }

    let verb = match (old.active, user.active) {
        (true, false) => "Disable",
        (false, true) => "Enable",
        _ if old.role != user.role => "Change the role of",
        _ if old.ends_at != user.ends_at => "Change the end date of",
        _ => "Edit",
    };
    draft.summarize(Kind::UpdateUser, format!("{verb} the User {}", user.name));
    Ok(member)
}

/// In whole seconds and four-digit years, which both databases store and compare alike.
fn end_date(end: Time) -> Result<Time, Problem> {
    if !(1970..=9999).contains(&end.year()) {
        let message = "The end date must be in a year from 1970 to 9999.";
        return Err(Problem::invalid(message).at("input.endsAt"));
    }
    Ok(end.trunc_subsecs(0))
}

fn warn_of_status(draft: &mut Draft, old: &User, new: &User) {
    if !new.active {
        return;
    }
    if let Some(departure) = &old.departure {
        let message = format!(
            "{} has {} as a leaver, and disables them again if it still says so.",
            draft.config.provider_name(&departure.provider),
            new.name
        );
        draft.warn("DIRECTORY_DISAGREES", message);
    }
    if draft.has_ended(new) && (old.ends_at != new.ends_at || !old.active) {
        let message = format!("The end date has passed, so {} has no access.", new.name);
        draft.warn("ACCESS_ENDS", message);
    }
}

/// The active administrator whose password this email leads to, created or restored if need be.
pub fn ensure_admin(draft: &mut Draft, email: &str, name: Option<&str>) -> Ruling<MemberId> {
    let address = EMAIL.present(EMAIL.email(Some(email))?)?;
    let key = EMAIL.present(EmailKey::new(&address))?;

    let mut candidates = Vec::new();
    for user in draft.users_by_email(&key)? {
        let has_password = draft.has_password(user.member_id)?;
        // Without a password or the role, a User with this email may be anyone, so is not promoted.
        if has_password || user.role == Some(Role::Admin) {
            candidates.push((has_password, user));
        }
    }
    let best = candidates
        .into_iter()
        .max_by_key(|(has_password, user)| (*has_password, user.active));
    let user = match best {
        Some((_, user)) => user,
        None => {
            let name = NAME.required(name.unwrap_or(&address))?;
            draft.create_user(name, Some(address))
        }
    };

    let summary = format!("Make {} an administrator", user.name);
    draft.summarize(Kind::MakeAdministrator, summary);
    draft.put_user(User {
        role: Some(Role::Admin),
        ends_at: None,
        ..user.clone().enabled()
    });
    Ok(user.member_id)
}

/// As [`ensure_admin`], with a password, and only while the installation has no administrator.
pub fn first_admin(draft: &mut Draft, email: &str, name: &str) -> Ruling<MemberId> {
    if !draft.active_admins()?.is_empty() {
        return Err(Problem::stale("This installation already has an administrator.").into());
    }
    let member = ensure_admin(draft, email, Some(&NAME.required(name)?))?;
    passwords::put(draft, member)?;
    Ok(member)
}

pub(crate) fn one_for_each_database(labors: &[LaborKey], field: &str) -> Result<(), Problem> {
    let mut databases = BTreeSet::new();
    if labors.iter().all(|labor| databases.insert(&labor.database)) {
        return Ok(());
    }
    Err(Problem::invalid("A User has one Labor in each database. Name only one.").at(field))
}

fn warn_of_shared_email(draft: &mut Draft, user: &User) -> Ruling {
    let Some(email) = draft.config.settings.personal_of(&user.email) else {
        return Ok(());
    };
    let others = draft.users_by_email(&email)?;
    let is_another = |other: &&User| other.active && other.member_id != user.member_id;
    if let Some(other) = others.iter().find(is_another) {
        let message = format!(
            "{} (member {}) has this email too.",
            other.name, other.member_id
        );
        draft.warn("DUPLICATE_USER_EMAIL", message);
    }
    Ok(())
}
