//! The registration database.

mod applications;
mod config;
mod credentials;
mod outbox;
mod people;
mod records;

pub use applications::*;
pub use config::*;
pub use credentials::*;
pub use outbox::*;
pub use people::*;
pub use records::*;
