//! Every decision that LaborLink makes, with no I/O.
//!
//! A rule reads and edits a [`Draft`]. When it reads something that the [`Facts`] do not hold yet, it
//! halts with a [`Question`]; the caller loads the answer and runs the rule again. So a rule is the only
//! place that says what it depends on. [`decide`] turns the edits into a [`Plan`].

pub mod applications;
pub mod cases;
pub mod configure;
pub mod directory;
pub mod files;
pub mod forecast;
pub mod health;
pub mod input;
pub mod labors;
pub mod linking;
pub mod logins;
pub mod merge;
pub mod sign_in;
pub mod sign_ups;
pub mod undo;
pub mod users;

mod config;
mod describe;
mod draft;
mod email;
mod facts;
mod fields;
mod invariants;
mod keys;
mod model;
mod placeholders;
mod plan;
mod problem;
mod table;
mod words;

pub use config::*;
pub use draft::{Draft, decide};
pub use email::EmailKey;
pub use facts::{Facts, Question};
pub use fields::FieldChange;
pub use keys::*;
pub use model::*;
pub use placeholders::NewKeys;
pub use plan::*;
pub use problem::*;
pub use words::{count, search_text};
