//! People who ask for a password account with a database's sign-up key, and wait for support.

use super::{passwords, ways_in};
use crate::{
    DatabaseKey, Draft, EmailKey, Kind, Labor, LaborKey, Link, MemberId, Problem, Ruling,
    input::Field,
    people::{by_hand, labor_ids, labors, linking, look_alikes},
};

/// None if a User has this email already. The person is never told which it was.
pub fn sign_up(
    draft: &mut Draft,
    database: &DatabaseKey,
    name: &str,
    email: &str,
) -> Ruling<Option<MemberId>> {
    let name = Field::new("input.name", "name").required(name)?;
    let field = Field::new("input.email", "email");
    let address = field.present(field.email(Some(email))?)?;
    let email_key = field.present(EmailKey::new(&address))?;
    if !draft.users_by_email(&email_key)?.is_empty() {
        return Ok(None);
    }

    let user = draft.create_user(name, Some(address));
    draft.put_link(Link::awaiting(user.member_id, database.clone()));
    passwords::put(draft, user.member_id)?;

    let database = draft.config.database_name(database);
    let summary = format!("Sign-up of {} for {database}", user.name);
    draft.summarize(Kind::SignUp, summary);
    Ok(Some(user.member_id))
}

/// Links the User to a Labor that is there, and reactivates it. With none, creates one.
pub fn approve(draft: &mut Draft, member: MemberId, labor: Option<&LaborKey>) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let link = awaiting(draft, member)?;
    let labor = match labor {
        Some(key) if key.database != link.database => {
            let message = format!(
                "They signed up for {}. Pick a Labor there.",
                draft.config.database_name(&link.database)
            );
            return Err(Problem::invalid(message).at("labor").into());
        }
        Some(key) => Labor {
            active: true,
            ..draft.labor(key)?
        },
        None => {
            let database = &link.database;
            let id = labor_ids::free_id(draft, &[database], user.email.as_deref(), &user.name)?;
            let new = labors::add(draft, database, id, user.name.clone(), user.email.clone())?;
            look_alikes::warn(draft, &new)?;
            new
        }
    };

    ways_in::warn_if_disabled(draft, &user);
    linking::must_be_free(draft, &labor, "labor")?;
    draft.put_labor(labor.clone());
    labors::warn_of_shared_email(draft, &labor)?;
    linking::give(draft, &user, &labor.key())?;
    by_hand::mark_given(draft, member, &link.database)?;
    let summary = format!("Approve the sign-up of {}", user.name);
    draft.summarize(Kind::ApproveSignUp, summary);
    Ok(member)
}

/// Deletes a User who has nothing else, so that their email is free again.
pub fn reject(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    let link = awaiting(draft, member)?;
    draft.remove_link(&link);
    if user.role.is_none() && draft.links_of(member)?.is_empty() {
        for login in draft.logins_of(member)? {
            draft.remove_login(&login);
        }
        passwords::wipe(draft, member)?;
        draft.remove_user(&user);
    }
    let summary = format!("Reject the sign-up of {}", user.name);
    draft.summarize(Kind::RejectSignUp, summary);
    Ok(())
}

fn awaiting(draft: &Draft, member: MemberId) -> Ruling<Link> {
    let link = draft.links_of(member)?.into_iter().find(Link::is_awaiting);
    let missing = || Problem::stale("This User has no sign-up that awaits approval.").at("user");
    Ok(link.ok_or_else(missing)?)
}

/// Whether all that the User has is a sign-up that awaits approval.
pub(crate) fn is_only_a_sign_up(draft: &Draft, member: MemberId) -> Ruling<bool> {
    let links = draft.links_of(member)?;
    let user = draft.user(member)?;
    Ok(user.role.is_none() && !links.is_empty() && links.iter().all(Link::is_awaiting))
}
