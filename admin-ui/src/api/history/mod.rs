//! Changes: their plans, making and undoing them, and those that are pending.

mod action;
mod changes;
mod pending;
mod plans;

pub use action::{Action, ChangeOptions, ChangePayload, Outcome};
pub use changes::{Actor, Change, ChangeBrief, ChangeFilter, changes, export_changes, undo_change};
pub use pending::{DroppedChange, PendingChange, abandon_change, dropped_changes, pending_changes};
pub use plans::{Plan, Step, Steps};
