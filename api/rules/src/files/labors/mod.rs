//! Labors in a spreadsheet, out and in.

mod export;
mod import;
mod row;

pub use export::{columns, exported};
pub use import::import;
