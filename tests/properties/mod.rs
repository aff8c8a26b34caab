//! Seeded random walks through every kind of change.

mod changes;
mod previews;
mod scene;
mod undoing;

use crate::harness::{walks::take_walk, *};
use previews::Previews;
use undoing::Undoing;

on_each_engine!(
    the_invariants_hold_and_each_preview_is_what_happens,
    undoing_any_change_restores_every_table
);

async fn the_invariants_hold_and_each_preview_is_what_happens(backend: Backend) {
    let walk = take_walk::<Previews>(backend, 2026, previews::steps(220)).await;
    let Previews {
        outcomes, changes, ..
    } = &walk;
    assert!(
        outcomes.len() >= 8 && changes.len() > 60,
        "the walk saw too little: {} changes, {outcomes:?}",
        changes.len()
    );
}

async fn undoing_any_change_restores_every_table(backend: Backend) {
    let rounds = changes::KINDS.repeat(2);
    let walk = take_walk::<Undoing>(backend, 417, undoing::steps(&rounds)).await;
    for (round, kind) in rounds.iter().enumerate() {
        assert!(
            walk.rounds_made.contains(&round),
            "round {round}: no {kind} could be made"
        );
    }
}
