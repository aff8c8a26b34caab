//! Who may have a password. The password itself, and the link that sets it, travel beside the plan.

use super::ways_in;
use crate::{Draft, Edit, EmailKey, Kind, MemberId, Problem, Ruling, User};

/// A link with which the User chooses a password.
pub fn make_link(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = may_have_one(draft, member)?;
    draft.push(Edit::PasswordLink(member));
    let summary = format!("Make a password link for {}", user.name);
    draft.summarize(Kind::PasswordLink, summary);
    Ok(())
}

/// As [`make_link`], only for someone who has a password: a mailbox must not become a way around
/// single sign-on.
pub fn reset(draft: &mut Draft, email: &EmailKey) -> Ruling {
    for user in draft.users_by_email(email)? {
        if user.active && draft.has_password(user.member_id)? {
            return make_link(draft, user.member_id);
        }
    }
    Ok(())
}

/// Refuses a User who is disabled, has no email, or shares it with another who has a password.
pub fn set(draft: &mut Draft, member: MemberId) -> Ruling {
    put(draft, member)?;
    let summary = format!("Set the password of {}", draft.user(member)?.name);
    draft.summarize(Kind::SetPassword, summary);
    Ok(())
}

/// Takes the User's password away, and with it a link that would set another.
pub fn remove(draft: &mut Draft, member: MemberId) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    if wipe(draft, member)? {
        ways_in::warn_if_locked_out(draft, member)?;
    }
    let summary = format!("Remove the password of {}", user.name);
    draft.summarize(Kind::RemovePassword, summary);
    Ok(member)
}

pub(crate) fn put(draft: &mut Draft, member: MemberId) -> Ruling {
    may_have_one(draft, member)?;
    draft.push(Edit::SetPassword(member));
    Ok(())
}

/// Whether they had one.
pub(crate) fn wipe(draft: &mut Draft, member: MemberId) -> Ruling<bool> {
    let had_one = draft.has_password(member)?;
    if had_one {
        draft.push(Edit::WipePassword(member));
    }
    Ok(had_one)
}

fn may_have_one(draft: &Draft, member: MemberId) -> Ruling<User> {
    let user = draft.user(member)?;
    let refuse = |why: &str| {
        Err(Problem::invalid(format!("{} cannot have a password: {why}.", user.name)).into())
    };
    let Some(email) = user.email_key() else {
        return refuse("they have no email to sign in with");
    };
    if !user.active {
        return refuse("they are disabled");
    }
    for other in draft.users_by_email(&email)? {
        if other.member_id != member && draft.has_password(other.member_id)? {
            return refuse("another User already has one under this email");
        }
    }
    Ok(user)
}
