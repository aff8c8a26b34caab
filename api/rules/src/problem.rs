//! Why a rule stopped.

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, Outage, Party, Question};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ErrorCode {
    Unauthenticated,
    Forbidden,
    NotFound,
    InvalidInput,
    AlreadyExists,
    LaborAlreadyLinked,
    LastDatabase,
    LastAdmin,
    InUse,
    Stale,
    LimitExceeded,
    DatabaseUnavailable,
    Internal,
}

/// What is wrong and what to do about it, fit to show to the caller.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    pub code: ErrorCode,
    pub message: String,
    /// The path of the input at fault, such as `input.email`.
    pub field: Option<String>,
    /// The entity database that will not have the change, if that is the cause.
    #[serde(skip)]
    pub database: Option<DatabaseKey>,
    /// Whose record stands in the way of an undo.
    #[serde(skip)]
    pub parties: Vec<Party>,
    /// What the message was made from, if a database is down.
    #[serde(skip)]
    pub outage: Option<Box<Outage>>,
}

impl Problem {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            field: None,
            database: None,
            parties: Vec::new(),
            outage: None,
        }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::InvalidInput, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::NotFound, message)
    }

    pub fn stale(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::Stale, message)
    }

    #[must_use]
    pub fn at(self, field: &str) -> Self {
        Self {
            field: Some(field.to_owned()),
            ..self
        }
    }

    #[must_use]
    pub fn by(self, database: &DatabaseKey) -> Self {
        Self {
            database: Some(database.clone()),
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    /// Load this and ask again.
    Need(Question),
    Unavailable(DatabaseKey),
    /// A pending change that is stuck will change the answer. It says nothing of the input, so no rule catches it.
    Blocked(Problem),
    Problem(Problem),
}

impl From<Problem> for Halt {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

pub type Ruling<T = ()> = Result<T, Halt>;

/// Turns a database that is down into `None`, for rules that can go on without it.
pub(crate) fn if_reachable<T>(ruling: Ruling<T>) -> Ruling<Option<T>> {
    match ruling {
        Err(Halt::Unavailable(_)) => Ok(None),
        other => other.map(Some),
    }
}
