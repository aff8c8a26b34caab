//! A database that cannot be used just now.

use crate::{ErrorCode, Problem};

/// Which database is down, and how. The advice that follows depends on who is told.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outage {
    /// The entity database's name. None for the registration database.
    pub database: Option<String>,
    /// What is wrong with it.
    pub kind: OutageKind,
}

/// How a database is down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OutageKind {
    /// It does not answer.
    Unreachable,
    /// Another program holds a lock.
    Locked,
    /// It takes no writes.
    ReadOnly,
    /// Someone has to mend it. The text says what, in whole sentences.
    Unusable(String),
}

impl Outage {
    /// An entity database that does not answer.
    pub fn unreachable(database_name: &str) -> Self {
        Self {
            database: Some(database_name.to_owned()),
            kind: OutageKind::Unreachable,
        }
    }

    /// One sentence, such as "The database Production is read-only."
    pub fn headline(&self) -> String {
        let state = match self.kind {
            OutageKind::Unreachable => "cannot be reached",
            OutageKind::Locked => "is locked by another program",
            OutageKind::ReadOnly => "is read-only",
            OutageKind::Unusable(_) => "cannot be used",
        };
        match &self.database {
            Some(name) => format!("The database {name} {state}."),
            None => format!("The registration database {state}."),
        }
    }

    /// All that is known, with no advice.
    pub fn cause(&self) -> String {
        match &self.kind {
            OutageKind::Unusable(why) => format!("{} {why}", self.headline()),
            _ => self.headline(),
        }
    }
}

impl From<Outage> for Problem {
    fn from(outage: Outage) -> Self {
        let message = match outage.kind {
            OutageKind::Unusable(_) => outage.cause(),
            _ => format!("{} Try again when it is back.", outage.cause()),
        };
        Self {
            outage: Some(Box::new(outage)),
            ..Self::new(ErrorCode::DatabaseUnavailable, message)
        }
    }
}
