//! Checking every User and Labor, and mending what can be mended.

mod checks;
mod duplicates;
mod findings;
mod logins;
mod repair;
pub mod survey;

pub use duplicates::{Ambiguity, ambiguity};
pub use findings::{Finding, findings};
pub use repair::{relink_database, repair};
