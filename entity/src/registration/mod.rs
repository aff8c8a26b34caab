//! The registration database.

mod config;
mod credentials;
mod people;
mod records;

pub use config::*;
pub use credentials::*;
pub use people::*;
pub use records::*;
