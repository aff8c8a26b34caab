//! What a password sign-in takes besides the password. The secret and the recovery codes travel
//! beside the plan.

use crate::{Draft, Edit, Kind, MemberId, Problem, Question, Ruling, StaffSignIn};

/// What is asked of someone who has given the right password.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// They are in.
    Nothing,
    /// A code from their authenticator app, or a recovery code.
    Code,
    /// That they set up an authenticator app.
    Enrolment,
    /// That they sign in with a provider instead.
    SingleSignOn,
}

/// `is_rescued` is for a password that has just been set by way of a command on the server.
pub fn demand(draft: &Draft, member: MemberId, is_rescued: bool) -> Ruling<Demand> {
    let policy = match draft.user(member)?.role {
        Some(_) => draft.config.settings.staff_sign_in,
        None => StaffSignIn::Any,
    };
    Ok(match policy {
        StaffSignIn::SingleSignOn if !is_rescued => Demand::SingleSignOn,
        _ if has_one(draft, member)? => Demand::Code,
        StaffSignIn::SecondFactor => Demand::Enrolment,
        _ => Demand::Nothing,
    })
}

/// In place of any that they have. Refuses a User who has no password.
pub fn set(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    if !draft.has_password(member)? {
        let message = format!(
            "{} has no password for a second factor to guard.",
            user.name
        );
        return Err(Problem::invalid(message).into());
    }
    draft.push(Edit::SetSecondFactor(member));
    draft.summarize(
        Kind::SetSecondFactor,
        format!("Set up a second factor for {}", user.name),
    );
    Ok(())
}

/// For someone who has lost both their app and their recovery codes.
pub fn remove(draft: &mut Draft, member: MemberId) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    if has_one(draft, member)? {
        let message = format!(
            "Whoever has the password of {} can then sign in with it. Make sure who is asking. This \
             cannot be undone.",
            user.name
        );
        draft.warn("SECOND_FACTOR_ENDS", message);
    }
    end(draft, member)?;
    draft.summarize(
        Kind::RemoveSecondFactor,
        format!("Remove the second factor of {}", user.name),
    );
    Ok(member)
}

/// Does nothing if they have none.
pub fn end(draft: &mut Draft, member: MemberId) -> Ruling {
    if has_one(draft, member)? {
        draft.push(Edit::EndSecondFactor(member));
    }
    Ok(())
}

pub(super) fn has_one(draft: &Draft, member: MemberId) -> Ruling<bool> {
    draft.before.need(&Question::SecondFactor(member))?;
    Ok(draft.before.second_factors.contains(&member))
}
