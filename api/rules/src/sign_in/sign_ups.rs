//! People who ask for a password account with a database's sign-up key, and wait for support.

use super::passwords;
use crate::{
    DatabaseKey, Draft, EmailKey, Kind, Labor, LaborKey, Link, MemberId, Problem, Ruling,
    input::Field,
    people::{labor_ids, labors, linking},
};

/// None if a User has this email already. The person is never told which it was.
pub fn sign_up(
    draft: &mut Draft,
    database: &DatabaseKey,
    name: &str,
    email: &str,
) -> Ruling<Option<MemberId>> {
    let (name, field) = (
        Field("input.name", "name").required(name)?,
        Field("input.email", "email"),
    );
    let address = field.present(field.email(Some(email))?)?;
    if !draft
        .users_by_email(&field.present(EmailKey::new(&address))?)?
        .is_empty()
    {
        return Ok(None);
    }
    let user = draft.create_user(name, Some(address));
    draft.put_link(Link::awaiting(user.member_id, database.clone()));
    passwords::put(draft, user.member_id)?;
    draft.summarize(
        Kind::SignUp,
        format!(
            "Sign-up of {} for {}",
            user.name,
            draft.config.database_name(database)
        ),
    );
    Ok(Some(user.member_id))
}

/// With a Labor that is there, or with none to have one created.
pub fn approve(draft: &mut Draft, member: MemberId, labor: Option<&LaborKey>) -> Ruling<MemberId> {
    let (user, link) = (draft.user(member)?, awaiting(draft, member)?);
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
            let id =
                labor_ids::free_id(draft, &[&link.database], user.email.as_deref(), &user.name)?;
            labors::add(
                draft,
                &link.database,
                id,
                user.name.clone(),
                user.email.clone(),
            )?
        }
    };
    linking::must_be_free(draft, &labor, "labor")?;
    draft.put_labor(labor.clone());
    labors::warn_of_shared_email(draft, &labor)?;
    linking::give(draft, &user, &labor.key())?;
    draft.summarize(
        Kind::ApproveSignUp,
        format!("Approve the sign-up of {}", user.name),
    );
    Ok(member)
}

/// Deletes a User who has nothing else, so that their email is free again.
pub fn reject(draft: &mut Draft, member: MemberId) -> Ruling {
    let (user, link) = (draft.user(member)?, awaiting(draft, member)?);
    draft.remove_link(&link);
    if user.role.is_none() && draft.links_of(member)?.is_empty() {
        draft
            .logins_of(member)?
            .iter()
            .for_each(|login| draft.remove_login(login));
        passwords::wipe(draft, member)?;
        draft.remove_user(&user);
    }
    draft.summarize(
        Kind::RejectSignUp,
        format!("Reject the sign-up of {}", user.name),
    );
    Ok(())
}

fn awaiting(draft: &Draft, member: MemberId) -> Ruling<Link> {
    let link = draft.links_of(member)?.into_iter().find(Link::is_awaiting);
    Ok(link.ok_or_else(|| {
        Problem::stale("This User has no sign-up that awaits approval.").at("user")
    })?)
}

/// Whether all that the User has is a sign-up that awaits approval.
pub(crate) fn is_only_a_sign_up(draft: &Draft, member: MemberId) -> Ruling<bool> {
    let links = draft.links_of(member)?;
    Ok(draft.user(member)?.role.is_none()
        && !links.is_empty()
        && links.iter().all(Link::is_awaiting))
}
