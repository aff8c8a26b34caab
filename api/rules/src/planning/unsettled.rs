//! What a pending change keeps others from deciding: only what is about the same key, Labor ID,
//! email or GUID.

use std::collections::BTreeSet;

use super::records::Record;
use crate::{Edit, Labor, Login, Problem, Question, User};

/// A pending change that cannot be finished just now.
#[derive(Debug)]
pub struct Stuck {
    /// Those whose answers it will change.
    pub questions: BTreeSet<Question>,
    /// What a rule that asks one of them is told.
    pub problem: Problem,
}

impl User {
    /// The questions that find this User.
    fn questions(&self) -> Vec<Question> {
        let mut questions = self.answers();
        questions.push(Question::User(self.member_id));
        questions
    }
}

impl Login {
    /// The questions that find this login.
    fn questions(&self) -> Vec<Question> {
        let mut questions = self.answers();
        questions.push(Question::Login(self.key()));
        questions
    }
}

impl Labor {
    /// The questions that find this row.
    pub(crate) fn questions(&self) -> Vec<Question> {
        let mut questions = self.answers();
        questions.push(Question::Labor(self.key()));
        questions
    }
}

impl Edit {
    /// The questions whose answers this edit changes.
    pub fn unsettles(&self) -> Vec<Question> {
        let mut questions: Vec<Question> = match self {
            Self::User(diff) => diff.states().flat_map(User::questions).collect(),
            Self::Login(diff) => diff.states().flat_map(Login::questions).collect(),
            Self::Link(diff) => diff.states().flat_map(Record::answers).collect(),
            Self::Labor(diff) => diff.states().flat_map(Labor::questions).collect(),
            Self::Work(moved) => [&moved.from, &moved.to]
                .into_iter()
                .flat_map(|end| [Question::Work(end.clone()), Question::Labor(end.clone())])
                .collect(),
            Self::Withdrawal(withdrawal) => vec![Question::Labor(withdrawal.labor.clone())],
            Self::Distinct(_) => Vec::new(),
            Self::Case(edit) => vec![Question::Case(Box::new(edit.case.clone()))],
            _ => self.members().into_iter().map(Question::User).collect(),
        };
        let mut widest: Vec<Question> = questions.iter().map(Question::widest).collect();
        widest.dedup();
        questions.extend(widest);
        questions
    }
}
