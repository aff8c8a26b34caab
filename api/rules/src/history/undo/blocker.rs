//! Which later change keeps an earlier one from being undone.

use super::{FinishedChange, undo};
use crate::{Draft, Halt, Problem, Ruling};

/// Undoes the later changes, newest first, until the problem is gone. So one is named only if
/// undoing it does help, and none is when another program made the edit. Returns its index in
/// `later`.
pub fn in_the_way_of(
    draft: &Draft,
    done: &FinishedChange,
    problem: &Problem,
    later: &[FinishedChange],
) -> Ruling<Option<usize>> {
    let mut undone = Vec::new();
    for (index, change) in later.iter().enumerate() {
        if after_undoing(draft, &undone, change)?.is_some() {
            continue;
        }
        undone.push(change);
        let remaining = after_undoing(draft, &undone, done)?;
        if remaining.is_none_or(|now| now.message != problem.message) {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// What would stop the undo of `last`, with those before it undone.
fn after_undoing(
    draft: &Draft,
    before: &[&FinishedChange],
    last: &FinishedChange,
) -> Ruling<Option<Problem>> {
    let mut scratch = Draft::new(draft.before);
    let outcome = before
        .iter()
        .chain([&last])
        .try_for_each(|change| undo(&mut scratch, change));
    match outcome {
        Ok(()) => Ok(None),
        Err(Halt::Problem(problem)) => Ok(Some(problem)),
        Err(halt) => Err(halt),
    }
}
