//! Someone in a directory who has no User yet gets what their first sign-in would give them.

use super::difference::{Directory, Done, Effect};
use crate::{
    Draft, Halt, Notice, Ruling,
    cases::{Concern, Evidence},
    sign_in::{self, Identity, Mode, Outcome, Pronouns, RefusalCode, granted},
};

pub(super) fn join(draft: &mut Draft, directory: &Directory, identity: &Identity) -> Ruling<Done> {
    let provider = directory.provider;
    if granted(draft, provider, identity)?.is_empty() {
        let why = "They are in no group that gives a database.";
        return Ok(Done::left_out(why.to_owned()));
    }

    let decision = match sign_in::decide(draft, identity, Mode::AheadOfTime) {
        Ok(decision) => decision,
        Err(Halt::Problem(problem)) if is_about_the_identity(problem.field.as_deref()) => {
            return Ok(Done::left_out(problem.message));
        }
        Err(halt) => return Err(halt),
    };
    let Outcome::Refused(refusal) = &decision.outcome else {
        return Ok(Done::with(Effect::Created));
    };

    let why = format!(
        "They get no login yet: {}.",
        refusal.reason.clause(Pronouns::They)
    );
    let needs_a_person = match refusal.code() {
        RefusalCode::DatabaseUnavailable => return Ok(Done::postponed()),
        RefusalCode::NoDatabase | RefusalCode::GroupsUnknown | RefusalCode::NoLabor => false,
        // A case would store their name again.
        RefusalCode::UserErased => false,
        // A whole directory is full of guests, meeting rooms and service accounts.
        RefusalCode::EmailMissing
        | RefusalCode::EmailNotVerified
        | RefusalCode::DomainNotAllowed => directory.is_selective,
        _ => true,
    };
    let doubt = || Concern {
        login: provider.login_key(&identity.subject),
        cause: Notice::new(&refusal.code().to_string(), why.clone()),
        evidence: Evidence::of(identity, &decision),
    };
    Ok(Done {
        doubts: needs_a_person.then(doubt).into_iter().collect(),
        ..Done::left_out(why)
    })
}

/// Those are found before anything is edited.
fn is_about_the_identity(field: Option<&str>) -> bool {
    field.is_some_and(|path| path.starts_with("identity."))
}
