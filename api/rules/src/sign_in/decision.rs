//! What comes of a sign-in.

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, MemberId, Notice, Party, Sighting};

#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub outcome: Outcome,
    /// A line for each rule that was looked at.
    pub trace: Vec<Notice>,
    /// The Users and labors that were considered.
    pub parties: Vec<Party>,
    /// Who was in each of those rows.
    pub sightings: Vec<(DatabaseKey, Sighting)>,
    /// What support should look at, though the person got in.
    pub concerns: Vec<Notice>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Returning(MemberId),
    Migrated(MemberId),
    Created(MemberId),
    Refused(Refusal),
}

impl Outcome {
    pub fn member(&self) -> Option<MemberId> {
        match self {
            Self::Returning(member) | Self::Migrated(member) | Self::Created(member) => Some(*member),
            Self::Refused(_) => None,
        }
    }

    pub fn refusal(&self) -> Option<&Refusal> {
        match self {
            Self::Refused(refusal) => Some(refusal),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub code: RefusalCode,
    /// The sentence that says why. It shows no one else's data.
    pub reason: String,
    pub contact: String,
}

impl Refusal {
    /// What the person is told. A real sign-in has a case, and so a reference.
    pub fn message(&self, reference: Option<&str>) -> String {
        let quote = reference.map(|reference| format!(" and quote the reference {reference}"));
        format!(
            "{} Please contact {}{}.",
            self.reason,
            self.contact.trim_end_matches('.'),
            quote.unwrap_or_default()
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum RefusalCode {
    ProviderDisabled,
    UserDisabled,
    NoLabor,
    AwaitingApproval,
    DomainNotAllowed,
    EmailMissing,
    EmailNotVerified,
    DuplicateUserEmail,
    StaffAccount,
    SecondLoginAtProvider,
    NoDatabase,
    GroupsUnknown,
    LaborIdConflict,
    DuplicateLaborEmail,
    LaborInactive,
    LaborAlreadyLinked,
    DatabaseUnavailable,
    DatabaseRefused,
}

pub const POSSIBLE_DUPLICATE: &str = "POSSIBLE_DUPLICATE";
pub const DATABASE_SKIPPED: &str = "DATABASE_SKIPPED";
