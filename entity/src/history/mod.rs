//! The journal of changes.

pub mod change;
pub mod change_party;
pub mod change_steps;
pub mod leftover;
