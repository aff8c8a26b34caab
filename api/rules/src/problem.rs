//! Why a rule stopped.

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, Outage, Party, Question};

/// The kind of a [`Problem`], for programs. The API gives it as it is, so it is stable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ErrorCode {
    /// There is no valid token or session.
    Unauthenticated,
    /// The caller's role is too low, or LaborLink has too few rights in a database.
    Forbidden,
    /// The input names something that does not exist.
    NotFound,
    /// The query or an argument is wrong, or a database refuses it.
    InvalidInput,
    /// Something that must be unique, such as a key or a Labor ID, is taken.
    AlreadyExists,
    /// The Labor has another User.
    LaborAlreadyLinked,
    /// An active User would be left with no database and no role.
    LastDatabase,
    /// No active administrator would remain.
    LastAdmin,
    /// Other records depend on this one, as work does on its Labor.
    InUse,
    /// Things have changed since the preview, or since the change that is to be undone.
    Stale,
    /// Something is too long, too costly or tried too often.
    LimitExceeded,
    /// A database is down, or a pending change is about the same records.
    DatabaseUnavailable,
    /// A fault of LaborLink's. The server's log has the cause.
    Internal,
}

/// What is wrong and what to do about it, fit to show to the caller.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    /// What programs go by.
    pub code: ErrorCode,
    /// Whole sentences, for people. They may be reworded.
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
    /// A problem that blames no input and no database.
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

    /// One with the code [`ErrorCode::InvalidInput`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::InvalidInput, message)
    }

    /// One with the code [`ErrorCode::NotFound`].
    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::NotFound, message)
    }

    /// One with the code [`ErrorCode::Stale`].
    pub fn stale(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::Stale, message)
    }

    /// Blames the input with this path, such as `input.email`.
    #[must_use]
    pub fn at(self, field: &str) -> Self {
        Self {
            field: Some(field.to_owned()),
            ..self
        }
    }

    /// Names the entity database that will not have the change.
    #[must_use]
    pub fn by(self, database: &DatabaseKey) -> Self {
        Self {
            database: Some(database.clone()),
            ..self
        }
    }
}

/// Why a rule stopped before it had an answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    /// Load this and ask again.
    Need(Question),
    /// It needs an entity database that is down.
    Unavailable(DatabaseKey),
    /// A pending change that is stuck will change the answer. It says nothing of the input, so no
    /// rule catches it.
    Blocked(Problem),
    /// It refuses what was asked.
    Problem(Problem),
}

impl From<Problem> for Halt {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

/// What a rule returns: its answer, or why it stopped.
pub type Ruling<T = ()> = Result<T, Halt>;

/// Turns a database that is down into `None`, for rules that can go on without it.
pub(crate) fn if_reachable<T>(ruling: Ruling<T>) -> Ruling<Option<T>> {
    match ruling {
        Err(Halt::Unavailable(_)) => Ok(None),
        other => other.map(Some),
    }
}
