//! Which Labor on file is likely whose, where a sign-in would not find it.

use std::collections::BTreeMap;

use super::RehearsedPerson;
use crate::{
    Draft, EmailKey, Labor, LaborKey, Notice, Provider, Ruling, Switches, if_reachable,
    people::{
        logins,
        look_alikes::{self, LookAlike},
    },
    sign_in::{Decision, Identity, NAME_DIFFERS, Outcome, RefusalCode, granted},
};

/// For someone who has just been played. `own` is the Labor that they got in their first database.
pub(super) fn candidates(
    draft: &Draft,
    provider: &Provider,
    switches: Switches,
    identity: &Identity,
    decision: &Decision,
    own: Option<&Labor>,
) -> Ruling<Vec<LookAlike>> {
    match (&decision.outcome, own) {
        (Outcome::Returning(_), _) => Ok(Vec::new()),
        (Outcome::Refused(refusal), _)
            if refusal.has_account || !is_about_the_labor(refusal.code()) =>
        {
            Ok(Vec::new())
        }
        (_, Some(own)) if !own.key().is_placeholder() => {
            Ok(doubt(provider, switches, identity, decision, own)
                .into_iter()
                .collect())
        }
        (Outcome::Created(_), Some(own)) => {
            let found = decision
                .look_alikes
                .iter()
                .filter(|other| other.labor.database == own.database);
            Ok(found.cloned().collect())
        }
        (Outcome::Refused(_), _) => {
            let Some(first) = granted(draft, provider, identity)?.into_iter().next() else {
                return Ok(Vec::new());
            };
            let person = identity.as_claimed(&draft.config.settings);
            let found = look_alikes::find(draft, &first.database.key, &person, None);
            Ok(if_reachable(found)?.unwrap_or_default())
        }
        _ => Ok(Vec::new()),
    }
}

/// Whether saying which Labor is theirs would let them in.
fn is_about_the_labor(code: RefusalCode) -> bool {
    use RefusalCode::*;
    matches!(
        code,
        LooksLikeAnother
            | NoLabor
            | EmailMissing
            | LaborIdConflict
            | DuplicateLaborEmail
            | LaborInactive
            | LaborAlreadyLinked
    )
}

/// For a match by Labor ID that the name bears out only in part, or that only the file could make.
fn doubt(
    provider: &Provider,
    switches: Switches,
    identity: &Identity,
    decision: &Decision,
    own: &Labor,
) -> Option<LookAlike> {
    let is_by_id = identity
        .labor_id
        .as_ref()
        .is_some_and(|id| provider.labor_id(id).matches(&own.labor_id));
    let is_found_by_email = switches.match_email_in_entity
        && own.email_key().is_some()
        && own.email_key() == EmailKey::of(&identity.email);
    let reason = if decision
        .concerns
        .iter()
        .any(|concern| concern.code == NAME_DIFFERS)
    {
        Notice::new(
            NAME_DIFFERS,
            "The Labor IDs are the same, but the name does not bear that out in full.",
        )
    } else if is_by_id && !is_found_by_email && !provider.protocol.sends_labor_id() {
        Notice::new(
            "SAME_LABOR_ID",
            "The file has its Labor ID, which a sign-in will not send.",
        )
    } else {
        return None;
    };
    Some(LookAlike {
        labor: own.clone(),
        reasons: vec![reason],
    })
}

/// Once everyone has been played: takes out the candidates that turned out to be someone else's.
pub(super) fn narrow(draft: &Draft, provider: &Provider, people: &mut [RehearsedPerson]) -> Ruling {
    let mut claims = BTreeMap::<LaborKey, usize>::new();
    for person in people.iter_mut() {
        let own = draft
            .login(&provider.login_key(&person.subject))?
            .map(|login| login.member_id);
        for candidate in std::mem::take(&mut person.candidates) {
            let key = candidate.labor.key();
            let is_anothers = match draft.linked_user(&draft.labor(&key)?)? {
                Some(holder) => {
                    Some(holder.member_id) != own
                        && logins::has_one_at(draft, holder.member_id, &provider.key)?
                }
                None => false,
            };
            if !is_anothers && !key.is_placeholder() {
                *claims.entry(key).or_default() += 1;
                person.candidates.push(candidate);
            }
        }
    }
    for person in people {
        if let [LookAlike { labor, .. }] = &person.candidates[..] {
            person.is_clear = labor.active && claims[&labor.key()] == 1;
        }
    }
    Ok(())
}
