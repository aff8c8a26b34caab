//! What comes of a sign-in.

use super::Refusal;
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
            Self::Returning(member) | Self::Migrated(member) | Self::Created(member) => {
                Some(*member)
            }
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

pub const POSSIBLE_DUPLICATE: &str = "POSSIBLE_DUPLICATE";
pub const DATABASE_SKIPPED: &str = "DATABASE_SKIPPED";
