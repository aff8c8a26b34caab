//! The logins of people who were erased. Erasure must not let a dismissed person back in.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    Draft, Edit, EmailKey, Kind, Login, LoginKey, MemberId, Plan, Problem, Question, Ruling,
};

/// Past this many new logins, loading all digests is quicker than asking for each.
const MANY: usize = 3;

type Digester = Arc<dyn Fn(&LoginKey) -> String + Send + Sync>;

/// Only their keyed digests are stored.
#[derive(Default)]
pub struct ErasedLogins {
    digester: Option<Digester>,
    owners: BTreeMap<String, MemberId>,
}

impl ErasedLogins {
    /// `digester` makes a login's digest, and `owners` says whose each digest was.
    pub fn add(&mut self, digester: Digester, owners: Vec<(String, MemberId)>) {
        self.digester = Some(digester);
        self.owners.extend(owners);
    }
}

/// The erased User who had this login, if one did.
pub(crate) fn former_owner(draft: &Draft, key: &LoginKey) -> Ruling<Option<MemberId>> {
    draft
        .before
        .need(&Question::ErasedLogin(Some(key.clone())))?;
    let ErasedLogins { digester, owners } = &draft.before.erased_logins;
    Ok(digester
        .as_ref()
        .and_then(|digest| owners.get(&digest(key)).copied()))
}

/// An email is refused as a login at no provider is.
fn as_login(email: &EmailKey) -> LoginKey {
    LoginKey {
        provider: "".into(),
        subject: email.as_str().into(),
    }
}

/// The erased User who had this email at their end, if one did.
pub(crate) fn former_owner_of_email(draft: &Draft, email: &EmailKey) -> Ruling<Option<MemberId>> {
    former_owner(draft, &as_login(email))
}

/// While a disabled User has their email, a new login that would be matched by it is refused.
/// These take the place of the emails that an erasure's plan ends.
pub fn emails_ended_by(plan: &Plan) -> Vec<LoginKey> {
    let email = |edit: &Edit| match edit {
        Edit::User(diff) => diff.before.as_deref()?.email_key(),
        _ => None,
    };
    plan.edits()
        .filter_map(email)
        .map(|email| as_login(&email))
        .collect()
}

/// Only a change that is about this one person gives such a login to anyone. No file does.
pub(crate) fn heed_erased_logins(draft: &mut Draft, edits: &[Edit]) -> Ruling {
    let new: Vec<&Login> = edits
        .iter()
        .filter_map(|edit| match edit {
            Edit::Login(diff) if diff.before.is_none() => diff.after.as_deref(),
            _ => None,
        })
        .collect();
    if new.len() > MANY {
        draft.before.need(&Question::ErasedLogin(None))?;
    }

    for login in new {
        let Some(member) = former_owner(draft, &login.key)? else {
            continue;
        };
        let provider = draft.config.provider_name(&login.key.provider);
        let fact = format!(
            "The {provider} login {} was that of member {member}, who was erased.",
            login.subject
        );
        // Undoing the removal of a provider gives back only what support had given.
        if draft.kind.is_for_many() && draft.kind != Kind::RemoveProvider {
            let message = format!("{fact} Leave it out, or add it to one User on their page.");
            return Err(Problem::invalid(message).into());
        }
        draft.warn(
            "LOGIN_WAS_ERASED",
            format!("{fact} This lets them in again."),
        );
    }
    Ok(())
}
