//! Who is who, out and in. The way in keeps Member IDs and GUIDs, and never grants a role.

mod cells;
mod export;
mod import;
mod leavers;

pub use export::{COLUMNS, exported};
pub use import::import;
