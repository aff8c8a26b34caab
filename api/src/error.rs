//! The one error type. It is always fit to show: driver text goes to the log as it is converted.

use std::fmt::Display;

use rules::{ErrorCode, Outage, OutageKind, Problem};
use sea_orm::{DbErr, RuntimeErr};

pub type Result<T = (), E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(#[from] pub Problem);

impl Error {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self(Problem::new(code, message))
    }

    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            ErrorCode::Internal,
            "Something went wrong in LaborLink. The server's log has the cause.",
        )
    }

    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    #[must_use]
    pub fn at(self, field: &str) -> Self {
        Self(self.0.at(field))
    }
}

impl From<Outage> for Error {
    fn from(outage: Outage) -> Self {
        Self(outage.into())
    }
}

/// For the registration database. An entity database names itself in its errors.
impl From<DbErr> for Error {
    fn from(cause: DbErr) -> Self {
        let is_our_fault = matches!(
            cause,
            DbErr::Type(_) | DbErr::TryIntoErr { .. } | DbErr::Json(_)
        );
        if is_our_fault || is_refusal(&cause) {
            return Self::internal(cause);
        }
        tracing::warn!(%cause, "the registration database cannot be reached");
        Self::from(Outage {
            database: None,
            kind: OutageKind::Unreachable,
        })
    }
}

impl From<serde_json::Error> for Error {
    fn from(cause: serde_json::Error) -> Self {
        Self::internal(cause)
    }
}

/// Whether the database understood the statement and said no, so that trying again cannot help.
fn is_refusal(cause: &DbErr) -> bool {
    let (DbErr::Exec(RuntimeErr::SqlxError(cause)) | DbErr::Query(RuntimeErr::SqlxError(cause))) =
        cause
    else {
        return false;
    };
    let Some(code) = cause.as_database_error().and_then(|cause| cause.code()) else {
        return false;
    };
    if code.len() == 5 {
        // PostgreSQL: bad data, a constraint, a missing table or right, or a trigger that raised.
        let classes = ["22", "23", "42", "P0"];
        return classes.iter().any(|class| code.starts_with(class));
    }
    // SQLite: an SQL error, too big, a constraint, a wrong type.
    code.parse::<u32>()
        .is_ok_and(|number| [1, 18, 19, 20].contains(&(number & 0xff)))
}
