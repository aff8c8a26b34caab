//! Passwords and logins, as any plan affects them, whichever rule made it.

use super::second_factor;
use crate::{Draft, Edit, Kind, Login, MemberId, Question, Ruling, StaffSignIn, User};

/// Support may give a technician a password or a login. Neither may become a way into a higher role
/// unseen.
pub(crate) fn end_with_promotions(draft: &mut Draft) -> Ruling {
    for (old, new) in draft.moved_logins() {
        let old_owner = draft.before.tables.users.get(&old.member_id);
        let old_role = old_owner.and_then(|user| user.role);
        if let Some(new_owner) = draft.find_user(new.member_id)?
            && new_owner.role > old_role
        {
            warn_that_login_gains_role(draft, &old)?;
        }
    }

    for (_, new) in draft.promoted_users() {
        let member = new.member_id;
        if draft.has_password(member)? && !draft.sets_password(member) {
            draft.push(Edit::WipePassword(member));
            let message = format!(
                "The password of {} ends, since someone else may know it. Make them a new \
                 password link afterwards.",
                new.name
            );
            draft.warn("PASSWORD_ENDS", message);
        }
        if second_factor::has_one(draft, member)? {
            second_factor::end(draft, member)?;
            let message = format!(
                "The second factor of {} ends, since someone else may hold it.",
                new.name
            );
            draft.warn("SECOND_FACTOR_ENDS", message);
        }
        for login in draft.logins_of(member)? {
            warn_that_login_gains_role(draft, &login)?;
        }
    }
    Ok(())
}

fn warn_that_login_gains_role(draft: &mut Draft, login: &Login) -> Ruling {
    draft.before.need(&Question::Attachments(login.member_id))?;
    let origin = match draft.before.attachments.get(&login.key) {
        Some(attached) if attached.kind == Kind::SignIn => {
            format!(
                "It came with a first sign-in, by “{}” on {}.",
                attached.by, attached.on
            )
        }
        Some(attached) => format!("{} attached it on {}.", attached.by, attached.on),
        None => "The history does not say who attached it.".to_owned(),
    };
    let provider = draft.config.provider_name(&login.key.provider);
    let message = format!(
        "The {provider} login {} will sign in with this role. {origin}",
        login.subject
    );
    draft.warn("LOGIN_GAINS_ROLE", message);
    Ok(())
}

/// Warns if these edits leave no administrator with a password or a login that works.
pub(crate) fn warn_if_administrators_locked_out(draft: &mut Draft, edits: &[Edit]) -> Ruling {
    let may_take_one = |edit: &Edit| match edit {
        Edit::Provider(diff) => diff.before.is_some(),
        Edit::User(diff) => diff.before.as_deref().is_some_and(User::is_active_admin),
        Edit::Login(diff) => diff.before.is_some(),
        Edit::WipePassword(_) | Edit::Settings(_) => true,
        _ => false,
    };
    if edits.iter().any(may_take_one)
        && !an_administrator_has_one(draft)?
        && an_administrator_has_one(&Draft::new(draft.before))?
    {
        let lacking = if takes_passwords(draft) {
            "a password"
        } else {
            "a login"
        };
        let message = format!(
            "No administrator will be able to sign in afterwards. Give one {lacking} first, or it will \
             take `laborlink admin invite` on the server to get back in."
        );
        draft.warn_once("ADMINISTRATORS_LOCKED_OUT", message);
    }
    Ok(())
}

fn takes_passwords(draft: &Draft) -> bool {
    draft.config.settings.staff_sign_in != StaffSignIn::SingleSignOn
}

fn an_administrator_has_one(draft: &Draft) -> Ruling<bool> {
    let works = |login: &Login| {
        draft
            .config
            .provider(&login.key.provider)
            .is_ok_and(|provider| provider.signs_people_in())
    };
    for admin in draft.active_admins()? {
        if (takes_passwords(draft) && draft.has_password(admin.member_id)?)
            || draft.logins_of(admin.member_id)?.iter().any(works)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(crate) fn has_a_way_in(draft: &Draft, member: MemberId) -> Ruling<bool> {
    Ok(!draft.logins_of(member)?.is_empty() || draft.has_password(member)?)
}

/// Whether the User has never had a login or a password, and so waits for their first sign-in.
pub(crate) fn is_waiting(draft: &Draft, user: &User) -> Ruling<bool> {
    let member = user.member_id;
    Ok(user.active
        && user.role.is_none()
        && !has_a_way_in(draft, member)?
        && !draft.has_had_a_way_in(member)?)
}

pub(crate) fn warn_if_locked_out(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    if user.active && !has_a_way_in(draft, member)? {
        let message = format!(
            "{} (member {member}) will have no login and no password.",
            user.name
        );
        draft.warn("NO_WAY_IN", message);
    }
    Ok(())
}

/// For a User who is given a Labor or a login.
pub(crate) fn warn_if_disabled(draft: &mut Draft, user: &User) {
    if !user.active {
        let message = format!(
            "{} (member {}) is disabled, and cannot sign in until enabled.",
            user.name, user.member_id
        );
        draft.warn("USER_DISABLED", message);
    }
}
