//! Rules for changes that have been made, or half made.

pub mod access;
pub mod reversal;
mod sighting;
pub mod undo;

pub use sighting::Sighting;
