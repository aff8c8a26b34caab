//! The one list: a table that sorts and selects, its pages, and its keys.

mod keys;
mod many;
mod place;
mod selection;
mod table;
mod tabs;

pub use keys::listen_for_list_keys;
pub use many::ManyChange;
pub use place::{Extent, Place};
pub use selection::Selection;
pub use table::{Column, Row, Table, table};
pub use tabs::{pairs, tabs};
