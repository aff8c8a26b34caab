//! Databases: the list, one database, and connecting a maintenance system.

mod connect;
mod database;
mod dialogs;
mod list;
mod removal;

pub use connect::{ConnectPage, MapPage};
pub use database::{DatabasePage, survey_panel};
pub use list::Databases;
pub use removal::unused_default;
