//! A SCIM User whose `externalId` has changed. It was mapped wrongly and is corrected, or the
//! resource was handed on to a new hire.

use super::Entry;
use crate::{
    Draft, Login, Provider, Question, Ruling, User,
    likeness::{Agreement, agreement},
    sign_in::Identity,
};

/// What has become of the login that had the earlier subject.
pub(super) enum Former {
    /// There is none, or it is this one again.
    Gone,
    /// It has the new subject.
    Corrected,
    /// It stays, and the directory no longer speaks for it. The entry is as if of its leaving.
    Abandoned(Box<Entry>),
}

pub(super) fn settle(
    draft: &mut Draft,
    provider: &Provider,
    former: &str,
    identity: &Identity,
) -> Ruling<Former> {
    let key = provider.login_key(&identity.subject);
    let old = draft.login(&provider.login_key(former))?;
    let Some(old) = old.filter(|old| old.key != key) else {
        return Ok(Former::Gone);
    };

    let user = draft.user(old.member_id)?;
    if draft.login(&key)?.is_some()
        || !is_unused(draft, &user, &old)?
        || !is_them(draft, &user, identity)
    {
        return Ok(Former::Abandoned(Box::new(Entry::of_leaving(
            provider,
            &old,
            Some(&user),
        ))));
    }
    draft.remove_login(&old);
    draft.put_login(Login {
        key,
        subject: identity.subject.clone(),
        member_id: old.member_id,
    });
    Ok(Former::Corrected)
}

/// Whether no one has ever been this User, so that no one's account is given away.
fn is_unused(draft: &Draft, user: &User, login: &Login) -> Ruling<bool> {
    let member = user.member_id;
    draft.before.need(&Question::UsedLogins(Some(member)))?;
    Ok(user.active
        && user.role.is_none()
        && !draft.before.used_logins.contains(&login.key)
        && draft.logins_of(member)?.len() == 1
        && !draft.has_password(member)?)
}

fn is_them(draft: &Draft, user: &User, identity: &Identity) -> bool {
    let settings = &draft.config.settings;
    let has_their_email =
        settings.personal_of(&identity.email) == settings.personal_of(&user.email);
    let by_name = agreement(identity.name.as_deref(), Some(&user.name));
    has_their_email && matches!(by_name, Agreement::Whole | Agreement::Unknown)
}
