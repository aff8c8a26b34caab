//! Sign-ins that need a person.

mod resolve;

use serde::{Deserialize, Serialize};

pub use resolve::{Resolution, database_for_a_labor, resolve};

use crate::{
    DatabaseKey, Draft, Edit, EmailKey, Labor, LoginKey, MemberId, Notice, Party, Question, Ruling,
    Sighting,
    sign_in::{Decision, Identity},
};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CaseKey {
    pub reference: String,
    /// Whose case it is.
    pub login: LoginKey,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CaseState {
    Open,
    Closed,
    /// Closed, and a newer case is open about the same thing.
    Superseded,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseEdit {
    pub case: CaseKey,
    /// Whether it is open afterwards.
    pub open: bool,
}

/// What was known at the last attempt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub identity: Identity,
    pub trace: Vec<Notice>,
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
    pub login: LoginKey,
    pub cause: Notice,
    pub evidence: Evidence,
}

impl Evidence {
    pub fn of(identity: &Identity, decision: &Decision) -> Self {
        Self {
            identity: identity.clone(),
            trace: decision.trace.clone(),
            parties: decision
                .parties
                .iter()
                .cloned()
                .chain(decision.outcome.member().map(Party::User))
                .collect(),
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
        let was_seen = (self.sightings.iter().flatten())
            .any(|(database, then)| *database == labor.database && then.is(&now));
        let email = EmailKey::of(&self.identity.email);
        was_seen
            || email.is_some() && email == labor.email_key()
            || self
                .identity
                .labor_id
                .as_ref()
                .is_some_and(|id| id.matches(&labor.labor_id))
            || labor
                .member_id
                .is_some_and(|member| self.parties.contains(&Party::User(MemberId(member))))
    }
}

fn state(draft: &Draft, case: &CaseKey) -> Ruling<Option<CaseState>> {
    draft.before.need(&Question::Case(Box::new(case.clone())))?;
    Ok(draft.before.cases.get(&case.reference).copied())
}

/// Does nothing if the case is so already, or a newer one has taken its place.
pub(crate) fn set_open(draft: &mut Draft, case: &CaseKey, open: bool) -> Ruling {
    if state(draft, case)?
        == Some(if open {
            CaseState::Closed
        } else {
            CaseState::Open
        })
    {
        draft.push(Edit::Case(Box::new(CaseEdit {
            case: case.clone(),
            open,
        })));
    }
    Ok(())
}
