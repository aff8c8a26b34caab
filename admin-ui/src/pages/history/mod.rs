//! Changes: those that were made, and those that are pending.

mod changes;
mod pending;

pub use changes::HistoryPage;
pub use pending::{dropped_changes, pending_changes};
