//! Changes that are done, pending or dropped.

mod pending;
mod undo;

pub use pending::Abandoned;
