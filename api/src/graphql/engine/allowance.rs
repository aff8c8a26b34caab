//! A bound on what is really built. A query's cost has to guess how long some lists are, and nested
//! lists multiply the error.

use std::sync::atomic::{AtomicU64, Ordering};

use async_graphql::{Context, SelectionField};
use rules::{ErrorCode, Problem};

use super::cost::{MAX_COST, ROW};
use crate::{Result, graphql::context::scope};

/// The lists that pay for themselves, by [`charge_for`].
const CHARGED: [&str; 5] = ["nodes", "edges", "containers", "externalLogins", "fields"];

pub struct Allowance {
    limit: u64,
    spent: AtomicU64,
}

impl Allowance {
    pub fn of(limit: u64) -> Self {
        Self {
            limit,
            spent: AtomicU64::new(0),
        }
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.limit
    }
}

pub fn too_large() -> Problem {
    let message = format!(
        "The answer's cost is past the limit of {MAX_COST}. \
         Ask for smaller pages, or nest fewer lists."
    );
    Problem::new(ErrorCode::LimitExceeded, message)
}

/// Pays for a list, before anything in its items is resolved.
pub fn charge_for<T>(ctx: &Context<'_>, items: Vec<T>) -> Result<Vec<T>> {
    let allowance = &scope(ctx).allowance;
    let cost = items.len() as u64 * (ROW + fields_in(ctx.field()));
    allowance.spent.fetch_add(cost, Ordering::Relaxed);
    if allowance.is_exceeded() {
        return Err(too_large().into());
    }
    Ok(items)
}

/// At any depth, but for those within a list that pays for itself.
fn fields_in(parent: SelectionField<'_>) -> u64 {
    let count = |field: SelectionField<'_>| {
        if CHARGED.contains(&field.name()) {
            1
        } else {
            1 + fields_in(field)
        }
    };
    parent.selection_set().map(count).sum()
}
