//! Rules for whole files. A file is one change: every problem is listed, and with any nothing is
//! written.

mod cells;
pub mod confirm;
mod directory;
pub mod labors;
pub mod layouts;
mod listing;
pub mod rehearsal;
pub mod remap;
mod table;
mod tally;
pub mod users;

pub use cells::status;
pub use listing::listing;
pub use table::{Column, Row, Table};
use tally::Report;
pub use tally::{RowNote, Tally};
