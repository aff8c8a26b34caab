//! Plans, and the changes that they become.

pub mod change;
pub mod options;
pub mod payload;
pub mod pending;
pub mod plan;
pub mod undo;
