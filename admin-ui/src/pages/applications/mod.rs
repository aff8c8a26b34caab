//! Applications: the list, and the form for one.

mod form;
mod list;

pub use list::Applications;
