//! A change as a list of steps, each with the state before and after.

use std::{collections::BTreeSet, ops::Not};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{DatabaseKey, Edit, Kind, LaborKey, MemberId, Role, Sighting, cases::Concern};

/// What a change does, step by step. A preview shows it, and the history keeps it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The operation that made it. It is stored in a column of its own.
    #[serde(skip)]
    pub kind: Kind,
    /// The whole of it in one line.
    pub summary: String,
    /// Equal for two plans with the same edits. It is taken before new records get their keys.
    pub fingerprint: String,
    /// What to know before applying it.
    pub warnings: Vec<Notice>,
    /// The least role that may apply this plan, or undo it.
    pub role: Role,
    /// The cases to open when it is done. They are stored only until then.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub concerns: Vec<Concern>,
    /// The labors that a merge is to leave without work.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub retired: Vec<LaborKey>,
    /// The highest Member ID in any mapped table, if the plan numbers a User.
    #[serde(skip)]
    pub highest_member_id: i64,
    /// Stored apart from the rest, since there can be very many.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

/// A sentence for people, with a code for programs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    /// Stable, such as `DUPLICATE_LABOR_EMAIL`.
    pub code: String,
    /// It may be reworded.
    pub message: String,
}

impl Notice {
    /// `code` is in upper case, with underscores.
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.into(),
        }
    }
}

/// One edit of a plan, with what the history needs to show it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The edit as a sentence, written when it was planned.
    pub description: String,
    /// What is applied, and what an undo reverses.
    pub edit: Edit,
    /// Whose Labor it edits, in a mapped table. There the Member ID column may be missing, or a
    /// stranger's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linked: Option<Box<[MemberId]>>,
    /// For a move of work: whose it was, and whose it becomes.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub ends: Box<[Sighting]>,
    /// It is about someone who was erased since. Their details are gone, and an undo skips it.
    #[serde(default, rename = "erased", skip_serializing_if = "Not::not")]
    pub is_erased: bool,
}

impl Step {
    /// The Users and labors in whose history it appears.
    pub fn parties(&self) -> impl Iterator<Item = Party> + use<> {
        let users = self.linked_users().into_iter().map(Party::User);
        self.edit.parties().into_iter().chain(users)
    }

    /// The Users whose Labor it edits.
    pub fn linked_users(&self) -> Vec<MemberId> {
        match (&self.linked, &self.edit) {
            (Some(linked), _) => linked.to_vec(),
            (None, Edit::Labor(diff)) => diff
                .states()
                .filter_map(|labor| labor.member_id)
                .map(MemberId)
                .collect(),
            _ => Vec::new(),
        }
    }
}

/// Someone whose history a change appears in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Party {
    /// A User, by their Member ID.
    User(MemberId),
    /// Whoever was in this row at the time. A [`Sighting`] tells who that was.
    Labor(LaborKey),
}

impl Plan {
    pub(crate) fn new(
        kind: Kind,
        summary: String,
        steps: Vec<Step>,
        warnings: Vec<Notice>,
        role: Role,
    ) -> Self {
        let fingerprint = fingerprint_of(&steps);
        let summary = if steps.is_empty() {
            "Nothing to change".to_owned()
        } else {
            summary
        };
        Self {
            kind,
            summary,
            fingerprint,
            warnings,
            role,
            concerns: Vec::new(),
            retired: Vec::new(),
            highest_member_id: 0,
            steps,
        }
    }

    /// Whether it has no steps, and so changes nothing.
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// What its steps do, in their order.
    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.steps.iter().map(|step| &step.edit)
    }

    /// The entity databases that it writes to, in key order.
    pub fn databases(&self) -> BTreeSet<DatabaseKey> {
        self.edits().filter_map(Edit::database).cloned().collect()
    }

    /// The Users and labors in whose history it appears.
    pub fn parties(&self) -> BTreeSet<Party> {
        // Collecting would first list each of them once for every step.
        let mut parties = BTreeSet::new();
        parties.extend(self.steps.iter().flat_map(Step::parties));
        parties
    }

    /// The edits that are made in this entity database, in their order.
    pub fn edits_in(&self, database: &DatabaseKey) -> Vec<&Edit> {
        self.edits()
            .filter(|edit| edit.database() == Some(database))
            .collect()
    }
}

fn fingerprint_of(steps: &[Step]) -> String {
    let mut digest = Sha256::new();
    for step in steps {
        digest.update(serde_json::to_vec(&step.edit).unwrap_or_default());
    }
    digest
        .finalize()
        .iter()
        .take(16)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
