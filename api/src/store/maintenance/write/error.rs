//! Why edits were not made.

use rules::{Database, ErrorCode, Problem};

use crate::store::maintenance::engine::{Cause, Fault};

pub enum WriteError {
    Refused(Problem),
    Failed(Fault),
}

impl WriteError {
    /// An outage is never a refusal: the change stays pending, and is tried again.
    pub fn from_fault(database: &Database, fault: Fault, table: &str) -> Self {
        if !fault.is_refusal() {
            return Self::Failed(fault);
        }
        tracing::info!(
            database = %database.key,
            cause = %fault,
            "an entity database refused a change"
        );

        let name = &database.name;
        let why = fault.sentence().unwrap_or_default();
        let unchanged = || format!("Nothing was changed in {name}. {why}");
        let breaks = |what| {
            format!(
                "This would break {what} of the table {table} in {name}, so nothing was changed."
            )
        };
        Self::Refused(match fault.cause {
            Cause::Unique => Problem::new(ErrorCode::AlreadyExists, breaks("a unique constraint")),
            Cause::ForeignKey => Problem::new(ErrorCode::InUse, breaks("a foreign key")),
            Cause::MissingRight => Problem::new(ErrorCode::Forbidden, unchanged()),
            Cause::Unusable => Problem::invalid(unchanged()),
            _ => Problem::invalid(format!("{} {why}", breaks("a rule"))),
        })
    }
}

impl From<Problem> for WriteError {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}
