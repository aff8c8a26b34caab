//! The parts that pages are made of.

mod decision;
mod dialog;
mod edits;
mod file;
mod form;
mod history;
mod icon;
mod import;
mod layout;
mod load;
mod picker;
mod plan;
mod records;
mod review;
mod search;

pub use decision::*;
pub use dialog::*;
pub use edits::*;
pub use file::*;
pub use form::*;
pub use history::*;
pub use icon::*;
pub use import::*;
pub use layout::*;
pub use load::*;
pub use picker::*;
pub use plan::*;
pub use records::*;
pub use search::*;
