//! Support's answer to a sign-in that the rules could not decide.

use super::{
    CaseKey, CaseState, Evidence, exceptions, set_open, state, suspicions,
    welcome::{with_login, with_password},
};
use crate::{
    DatabaseKey, Draft, Kind, LaborField, LaborKey, MemberId, Problem, Ruling, User,
    people::{
        distinct::{self, Pair},
        duplicates,
        labors::LaborFields,
        logins,
    },
    sign_in::{Identity, POSSIBLE_DUPLICATE, RefusalCode, password_login},
};

/// Who support says that the person in a case is.
#[derive(Clone, Debug)]
pub enum Resolution {
    /// This person is that User.
    User(MemberId),
    /// These are this person's labors.
    Labors(Vec<LaborKey>),
    /// This person has no Labor in that database yet, and gets this one.
    NewLabor(DatabaseKey, Box<LaborFields>),
}

/// Gives the identity's login to a User, enables them, and closes the case. Refuses a case that is
/// not open.
pub fn resolve(
    draft: &mut Draft,
    reference: &str,
    code: &str,
    evidence: &Evidence,
    resolution: &Resolution,
) -> Ruling<MemberId> {
    let identity = &evidence.identity;
    let login = match identity.password_user() {
        Some(member) => password_login(member),
        None => {
            let provider = draft.config.provider(&identity.provider)?;
            provider.login_key(&identity.subject)
        }
    };
    let case = CaseKey {
        reference: reference.to_owned(),
        login,
    };
    if state(draft, &case)? != Some(CaseState::Open) {
        let message = format!("Case {reference} is closed already.");
        return Err(Problem::stale(message).at("id").into());
    }

    let is_held = code == RefusalCode::LooksLikeAnother.to_string();
    let resolution = &if is_held {
        with_their_id(draft, identity, resolution)?
    } else {
        resolution.clone()
    };
    if is_held {
        warn_if_anothers(draft, identity, resolution)?;
    }
    let merged = if code == POSSIBLE_DUPLICATE {
        merge_suspect(draft, &case, evidence, resolution)?
    } else {
        None
    };
    let user = match (merged, identity.password_user()) {
        (Some(user), _) => user,
        (None, Some(member)) => with_password(draft, member, resolution)?,
        (None, None) => with_login(draft, identity, resolution)?,
    };
    exceptions::make(draft, user.member_id, code, evidence, resolution)?;
    if let Resolution::NewLabor(database, _) = resolution
        && is_held
    {
        set_apart(draft, evidence, &user, database)?;
    }
    if let Ok(provider) = draft.config.provider(&identity.provider)
        && !provider.enabled
    {
        let message = format!(
            "{} is switched off. Only an administrator can switch it on.",
            provider.name
        );
        draft.warn("PROVIDER_DISABLED", message);
    }
    set_open(draft, &case, false)?;
    let summary = format!("Resolve case {reference} for {}", user.name);
    draft.summarize(Kind::ResolveCase, summary);
    Ok(user.member_id)
}

/// They got in with a new Labor, and support names the one that they had already. None if the
/// answer is about something else.
fn merge_suspect(
    draft: &mut Draft,
    case: &CaseKey,
    evidence: &Evidence,
    resolution: &Resolution,
) -> Ruling<Option<User>> {
    let (Resolution::Labors(chosen), Some(login)) = (resolution, draft.login(&case.login)?) else {
        return Ok(None);
    };
    let [older] = &chosen[..] else {
        return Ok(None);
    };
    let Some(own) = draft.labor_of(login.member_id, &older.database)? else {
        return Ok(None);
    };
    let suspects = suspicions::suspects(draft, evidence, &own)?;
    if !suspects.iter().any(|labor| labor.key() == *older) {
        return Ok(None);
    }
    duplicates::merge(draft, older, &own.key())?;
    draft.linked_user(&draft.labor(older)?)
}

/// A new Labor gets the ID that their sign-in would have given it, unless support has typed one.
fn with_their_id(
    draft: &Draft,
    identity: &Identity,
    resolution: &Resolution,
) -> Ruling<Resolution> {
    let mut resolution = resolution.clone();
    if let (Resolution::NewLabor(database, fields), Some(sent)) =
        (&mut resolution, &identity.labor_id)
        && fields
            .labor_id
            .iter()
            .flatten()
            .all(|typed| typed.trim().is_empty())
        && draft
            .config
            .databases
            .get(database)
            .is_some_and(|database| database.has(LaborField::LaborId))
    {
        let id = draft.config.provider(&identity.provider)?.labor_id(sent);
        fields.labor_id = Some(Some(id.to_string()));
    }
    Ok(resolution)
}

/// Two held namesakes may both be given the one Labor.
fn warn_if_anothers(draft: &mut Draft, identity: &Identity, resolution: &Resolution) -> Ruling {
    let mut users = Vec::new();
    match resolution {
        Resolution::User(member) => users.push(draft.user(*member)?),
        Resolution::Labors(keys) => {
            for key in keys {
                users.extend(draft.linked_user(&draft.labor(key)?)?);
            }
        }
        Resolution::NewLabor(..) => {}
    }
    for user in users {
        if logins::has_one_at(draft, user.member_id, &identity.provider)? {
            let provider = draft.config.provider_name(&identity.provider);
            let message = format!(
                "{} (member {}) has another login at {provider} already. Go on only if \
                 both are one person's.",
                user.name, user.member_id
            );
            draft.warn("SECOND_LOGIN", message);
        }
    }
    Ok(())
}

/// Support has seen the look-alikes, and has said that this is none of them.
fn set_apart(
    draft: &mut Draft,
    evidence: &Evidence,
    user: &User,
    database: &DatabaseKey,
) -> Ruling {
    let Some(own) = draft.labor_of(user.member_id, database)? else {
        return Ok(());
    };
    draft
        .warnings
        .retain(|warning| warning.code != POSSIBLE_DUPLICATE);
    for other in suspicions::suspects(draft, evidence, &own)? {
        distinct::set(draft, Pair::of(&own, &other), true)?;
    }
    Ok(())
}
