//! What comes of a sign-in.

use super::Refusal;
use crate::{
    DatabaseKey, Draft, MemberId, Notice, Party, Sighting, cases::Concern,
    people::look_alikes::LookAlike,
};

/// What the rules make of an identity, with their reasons.
#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    /// Whether they get in, and as whom.
    pub outcome: Outcome,
    /// A line for each rule that was looked at.
    pub trace: Vec<Notice>,
    /// The Users and labors that were considered.
    pub parties: Vec<Party>,
    /// Who was in each of those rows.
    pub sightings: Vec<(DatabaseKey, Sighting)>,
    /// What support should look at, though the person got in.
    pub concerns: Vec<Notice>,
    /// The labors that their new ones may be duplicates of.
    pub look_alikes: Vec<LookAlike>,
    /// What following their groups has left to a person. Each is a case only the first time.
    pub doubts: Vec<Concern>,
}

impl Decision {
    /// With no concerns.
    pub(crate) fn new(
        draft: &Draft,
        outcome: Outcome,
        trace: Vec<Notice>,
        mut parties: Vec<Party>,
    ) -> Self {
        parties.sort();
        parties.dedup();
        let sighting = |party: &Party| match party {
            Party::Labor(key) => Some((key.database.clone(), draft.sighting(key)?)),
            Party::User(_) => None,
        };
        Self {
            outcome,
            trace,
            sightings: parties.iter().filter_map(sighting).collect(),
            parties,
            concerns: Vec::new(),
            look_alikes: Vec::new(),
            doubts: Vec::new(),
        }
    }
}

/// How a sign-in ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// The login was this User's already.
    Returning(MemberId),
    /// The login is new, and is added to this User, who was here before.
    Migrated(MemberId),
    /// The login is new, and so is this User.
    Created(MemberId),
    /// They do not get in.
    Refused(Refusal),
}

impl Outcome {
    /// Whom they are signed in as. None if they are refused.
    pub fn member(&self) -> Option<MemberId> {
        match self {
            Self::Returning(member) | Self::Migrated(member) | Self::Created(member) => {
                Some(*member)
            }
            Self::Refused(_) => None,
        }
    }

    /// None if they get in.
    pub fn refusal(&self) -> Option<&Refusal> {
        match self {
            Self::Refused(refusal) => Some(refusal),
            _ => None,
        }
    }
}

/// The codes of the cases that are about someone who got in.
pub const CONCERNS: [&str; 5] = [
    POSSIBLE_DUPLICATE,
    NAME_DIFFERS,
    DATABASE_SKIPPED,
    LEFT_DIRECTORY,
    LOST_GROUP,
];

/// The code of a concern: a directory has someone as a leaver, whom only a person may disable.
pub const LEFT_DIRECTORY: &str = "LEFT_DIRECTORY";

/// The code of a concern: someone has lost a group, and only a person may take its database away.
pub const LOST_GROUP: &str = "LOST_GROUP";

/// The code of a concern or a warning: the name does not bear out a match by Labor ID.
pub const NAME_DIFFERS: &str = "NAME_DIFFERS";

/// The code of a concern or a warning: a new Labor looks like another.
pub const POSSIBLE_DUPLICATE: &str = "POSSIBLE_DUPLICATE";

/// The code of a concern or a warning: the person gets in, without a database that they should
/// have.
pub const DATABASE_SKIPPED: &str = "DATABASE_SKIPPED";
