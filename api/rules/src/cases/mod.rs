//! Sign-ins that need a person.

mod exceptions;
mod lacking;
pub(crate) mod other_databases;
mod resolve;
pub(crate) mod suspicions;
mod welcome;

use serde::{Deserialize, Serialize};

pub use lacking::database_for_a_labor;
pub use resolve::{Resolution, resolve};
pub use suspicions::{Suspicion, look_alikes};
pub(crate) use welcome::with_login;

use crate::{
    DatabaseKey, Draft, Edit, EmailKey, Labor, LoginKey, MemberId, Notice, Party, Provider,
    Question, Ruling, Sighting, User,
    people::look_alikes::LookAlike,
    sign_in::{Decision, Identity, Outcome},
};

/// Names a case in a plan.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CaseKey {
    /// What the person is told to quote, such as `K7Q2-9X`.
    pub reference: String,
    /// Whose case it is.
    pub login: LoginKey,
}

/// Whether a case can be resolved, or reopened.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CaseState {
    /// It waits for a person.
    Open,
    /// It has been dealt with. An undo may reopen it.
    Closed,
    /// Closed, and a newer case is open about the same thing.
    Superseded,
}

/// A step that closes a case, or reopens it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseEdit {
    /// Which one.
    pub case: CaseKey,
    /// Whether it is open afterwards.
    pub open: bool,
}

/// What was known at the last attempt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// What the provider sent.
    pub identity: Identity,
    /// A line for each rule that was looked at.
    pub trace: Vec<Notice>,
    /// The Users and labors that were considered, and the User that they got in as.
    pub parties: Vec<Party>,
    /// Who was in each row among the parties. A case from format 1 does not say.
    #[serde(default)]
    pub sightings: Option<Vec<(DatabaseKey, Sighting)>>,
    /// The one database that the case is about, if there is one.
    #[serde(default)]
    pub database: Option<DatabaseKey>,
}

/// A case about someone who got in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Concern {
    /// Whose case it is.
    pub login: LoginKey,
    /// Its code is one of [`CONCERNS`](crate::sign_in::CONCERNS).
    pub cause: Notice,
    /// The sign-in that raised it.
    pub evidence: Evidence,
}

impl Concern {
    /// About a User, and the labors that look like them.
    pub(crate) fn of(
        draft: &Draft,
        provider: &Provider,
        identity: &Identity,
        user: &User,
        cause: Notice,
        look_alikes: &[LookAlike],
    ) -> Self {
        let labors = look_alikes
            .iter()
            .map(|alike| Party::Labor(alike.labor.key()))
            .collect();
        let outcome = Outcome::Returning(user.member_id);
        let decision = Decision::new(draft, outcome, vec![cause.clone()], labors);
        Self {
            login: provider.login_key(&identity.subject),
            cause,
            evidence: Evidence::of(identity, &decision),
        }
    }

    pub(crate) fn about(mut self, database: DatabaseKey) -> Self {
        self.evidence.database = Some(database);
        self
    }
}

impl Evidence {
    /// For a sign-in that was decided, whichever way. It names no one database.
    pub fn of(identity: &Identity, decision: &Decision) -> Self {
        let mut parties = decision.parties.clone();
        parties.extend(decision.outcome.member().map(Party::User));
        Self {
            identity: identity.clone(),
            trace: decision.trace.clone(),
            parties,
            sightings: Some(decision.sightings.clone()),
            database: None,
        }
    }

    /// For a sign-in that could not be decided at all.
    pub fn of_failure(identity: Identity, cause: Notice) -> Self {
        Self {
            identity,
            trace: vec![cause],
            parties: Vec::new(),
            sightings: None,
            database: None,
        }
    }

    /// Whether the row that one of the parties names is still the Labor that was in question.
    pub fn is_about(&self, labor: &Labor) -> bool {
        let now = Sighting::of(labor);
        let mut sightings = self.sightings.iter().flatten();
        let was_seen =
            sightings.any(|(database, then)| *database == labor.database && then.is(&now));

        let email = EmailKey::of(&self.identity.email);
        let has_their_email = email.is_some() && email == labor.email_key();
        let id = self.identity.labor_id.as_ref();
        let has_their_id = id.is_some_and(|id| id.matches(&labor.labor_id));
        let marked_for = labor.member_id.map(|member| Party::User(MemberId(member)));
        let names_a_party = marked_for.is_some_and(|user| self.parties.contains(&user));

        was_seen || has_their_email || has_their_id || names_a_party
    }
}

fn state(draft: &Draft, case: &CaseKey) -> Ruling<Option<CaseState>> {
    draft.before.need(&Question::Case(Box::new(case.clone())))?;
    Ok(draft.before.cases.get(&case.reference).copied())
}

/// Does nothing if the case is so already, or a newer one has taken its place.
pub(crate) fn set_open(draft: &mut Draft, case: &CaseKey, open: bool) -> Ruling {
    let opposite = if open {
        CaseState::Closed
    } else {
        CaseState::Open
    };
    let edit = Edit::Case(Box::new(CaseEdit {
        case: case.clone(),
        open,
    }));
    if state(draft, case)? == Some(opposite) && !draft.has(&edit) {
        draft.push(edit);
    }
    Ok(())
}

/// Whether the login's directory has said that they have left, and a person was asked.
pub(crate) fn is_of_a_leaver(draft: &Draft, login: &LoginKey) -> Ruling<bool> {
    draft.before.need(&Question::LeaverCases)?;
    Ok(draft.before.leaver_cases.contains_key(login))
}

/// Closes the cases that ask whether this User has left.
pub(crate) fn close_leaver_cases(draft: &mut Draft, member: MemberId) -> Ruling {
    draft.before.need(&Question::LeaverCases)?;
    for login in draft.logins_of(member)? {
        if let Some((case, CaseState::Open)) = draft.before.leaver_cases.get(&login.key) {
            set_open(draft, case, false)?;
        }
    }
    Ok(())
}
