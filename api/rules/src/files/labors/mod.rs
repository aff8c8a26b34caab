//! Labors in a spreadsheet, out and in.

mod export;
mod import;
mod row;
mod warnings;
mod zeros;

pub use export::{columns, exported};
pub use import::{ImportOptions, import};
