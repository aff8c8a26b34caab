//! Why a database did not do as it was asked.

use std::fmt::Display;

pub type EngineResult<T = ()> = Result<T, Fault>;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub cause: Cause,
    /// The database's own, or the driver's.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// What passes: a lost connection, a time-out, a deadlock, a full disk.
    Outage,
    /// These two pass as well.
    Locked,
    ReadOnly,
    Host,
    Tls,
    Password,
    NoSuchDatabase,
    /// A pooler that gives each transaction another session.
    Pooler,
    /// The tables are not as LaborLink needs them. The message is LaborLink's own, in whole
    /// sentences.
    Unusable,

    MissingRight,
    Unique,
    ForeignKey,
    /// Anything else that the database understood, and sentence no to.
    Rule,
}

impl Fault {
    pub fn new(cause: Cause, message: impl Display) -> Self {
        Self {
            cause,
            message: message.to_string(),
        }
    }

    pub fn timed_out() -> Self {
        Self::new(Cause::Outage, "it did not answer in time")
    }

    /// With a sentence on what to do, if this is its cause.
    pub(super) fn advised(mut self, cause: Cause, advice: &str) -> Self {
        if self.cause == cause {
            self.message = format!("{}. {advice}", self.clause());
        }
        self
    }

    /// Whether trying again cannot help.
    pub fn is_refusal(&self) -> bool {
        matches!(
            self.cause,
            Cause::Unusable | Cause::MissingRight | Cause::Unique | Cause::ForeignKey | Cause::Rule
        )
    }

    /// What is wrong, for anyone who may read labors. None where all there is to say is that it is
    /// down.
    pub fn sentence(&self) -> Option<String> {
        let sentence = match self.cause {
            Cause::Outage | Cause::Locked | Cause::ReadOnly | Cause::Host => return None,
            Cause::Tls => "The TLS connection failed.",
            Cause::Password => "The server refused the user name or the password.",
            Cause::NoSuchDatabase => "The server has no database of that name.",
            Cause::Pooler => {
                "The URL leads to a pooler in transaction mode, which cannot keep prepared \
                 statements. Connect to the server itself, or to a pool in session mode."
            }
            Cause::Unusable => &self.message,
            Cause::MissingRight => {
                let clause = self.clause();
                return Some(format!("LaborLink's role lacks a right: {clause}."));
            }
            Cause::Unique | Cause::ForeignKey | Cause::Rule => {
                return Some(format!("It says: {}.", self.clause()));
            }
        };
        Some(sentence.to_owned())
    }

    /// The message, to end a sentence with.
    pub fn clause(&self) -> &str {
        self.message.trim_end_matches('.')
    }
}
