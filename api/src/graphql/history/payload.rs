//! What every mutation that makes a plan answers.

use async_graphql::SimpleObject;

use super::{change::Change, plan::Plan};
use crate::journal::Applied;

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
pub struct ChangePayload {
    /// The steps.
    plan: Plan,
    /// Null in a dry run, and when there was nothing to do.
    change: Option<Change>,
}

impl ChangePayload {
    pub fn of<T>(applied: &Applied<T>) -> Self {
        Self {
            plan: Plan::Decided(applied.plan.clone()),
            change: applied.change.clone().map(Change),
        }
    }
}

impl From<Applied<()>> for ChangePayload {
    fn from(applied: Applied<()>) -> Self {
        Self::of(&applied)
    }
}
