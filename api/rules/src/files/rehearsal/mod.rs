//! Everyone's first sign-in, played in order in one draft that is then thrown away.

mod limits;
mod play;
mod review;

use std::collections::BTreeMap;

use serde::Serialize;

pub use play::rehearse;

use super::RowNote;
use crate::{Notice, people::look_alikes::LookAlike, sign_in::RefusalCode};

/// Where the review of a directory puts someone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReviewGroup {
    /// Their Labor is known.
    Matched,
    /// A Labor on file is likely theirs, and a person has to say so.
    Likely,
    /// No Labor on file looks like them.
    New,
    /// They would be refused, and no Labor on file would mend that.
    Refused,
}

/// What would come of someone's sign-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum RehearsalOutcome {
    /// Their login is known.
    Returning,
    /// Their login would be added to a User who is here already.
    Migrated,
    /// A new User, whose first database had a Labor for them.
    Linked,
    /// A new User, with a new Labor in their first database.
    NewLabor,
    /// They would not get in.
    Refused,
}

/// One row's sign-in, as it would go.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RehearsedPerson {
    /// As the spreadsheet numbers it.
    pub row: usize,
    /// From the file. If it has no subjects, the email.
    pub subject: String,
    /// From the file, and taken as verified.
    pub email: Option<String>,
    /// From the file, in one column or two.
    pub name: Option<String>,
    /// Given that everyone in the rows above has signed in.
    pub outcome: RehearsalOutcome,
    /// None unless they would be refused.
    pub refusal: Option<RefusalCode>,
    /// Those that they would have, production first, as `prod: 00417; test: 00417`.
    pub labors: String,
    /// What they would be told, or else what support should know.
    pub message: Option<String>,
    /// The labors that are likely theirs, best first. None has been matched to anyone else.
    #[serde(skip)]
    pub candidates: Vec<LookAlike>,
    /// Whether they have one candidate, which is no one else's.
    #[serde(skip)]
    pub is_clear: bool,
}

/// What would happen if everyone in a file signed in.
#[derive(Clone, Debug, Default)]
pub struct Rehearsal {
    /// In the order of the file.
    pub people: Vec<RehearsedPerson>,
    /// Rows that could not be played.
    pub problems: Vec<RowNote>,
    /// Accounts that are disabled, and so never sign in.
    pub skipped: Vec<RowNote>,
    /// What may have been misread, and where the real sign-ins may differ.
    pub warnings: Vec<Notice>,
}

/// The header of the rows that [`Rehearsed::exported`] gives.
pub const COLUMNS: [&str; 8] = [
    "row", "subject", "email", "name", "outcome", "refusal", "labors", "message",
];

impl RehearsedPerson {
    /// By the outcome and the candidates.
    pub fn group(&self) -> ReviewGroup {
        match self.outcome {
            _ if !self.candidates.is_empty() => ReviewGroup::Likely,
            RehearsalOutcome::NewLabor => ReviewGroup::New,
            RehearsalOutcome::Refused => ReviewGroup::Refused,
            _ => ReviewGroup::Matched,
        }
    }

    /// A cell for each of [`COLUMNS`]. None for a blank.
    pub fn exported(&self) -> [Option<String>; 8] {
        let Self {
            row,
            subject,
            email,
            name,
            outcome,
            refusal,
            labors,
            message,
            ..
        } = self.clone();
        let refusal = refusal.map(|code| code.to_string());
        [
            Some(row.to_string()),
            Some(subject),
            email,
            name,
            Some(outcome.to_string()),
            refusal,
            Some(labors),
            message,
        ]
    }
}

impl Rehearsal {
    /// How many people would have this outcome.
    pub fn count(&self, outcome: RehearsalOutcome) -> usize {
        self.people
            .iter()
            .filter(|person| person.outcome == outcome)
            .count()
    }

    /// How many people would be refused, for each cause that occurs.
    pub fn refusals(&self) -> BTreeMap<RefusalCode, usize> {
        let mut causes = BTreeMap::new();
        for code in self.people.iter().filter_map(|person| person.refusal) {
            *causes.entry(code).or_default() += 1;
        }
        causes
    }
}
