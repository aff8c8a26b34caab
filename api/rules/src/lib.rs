//! Every decision that LaborLink makes, with no I/O.
//!
//! A rule reads and edits a [`Draft`]. When it reads something that the [`Facts`] do not hold yet, it
//! halts with a [`Question`]; the caller loads the answer and runs the rule again. So a rule is the only
//! place that says what it depends on. [`decide`] turns the edits into a [`Plan`].

pub mod adoption;
pub mod applications;
pub mod cases;
pub mod configure;
pub mod directory;
pub mod files;
pub mod fit;
pub mod forecast;
pub mod health;
pub mod input;
pub mod labors;
pub mod linking;
pub mod logins;
pub mod merge;
pub mod passwords;
pub mod reversal;
pub mod sign_in;
pub mod sign_ups;
pub mod survey;
pub mod table_map;
pub mod undo;
pub mod users;
pub mod withdrawal;

mod config;
mod decide;
mod describe;
mod draft;
mod email;
mod facts;
mod fields;
mod invariants;
mod keys;
mod kind;
mod marks;
mod model;
mod placeholders;
mod plan;
mod problem;
mod sighting;
mod table;
mod unsettled;
mod ways_in;
mod words;
mod work;

pub use config::*;
pub use decide::decide;
pub use draft::Draft;
pub use email::EmailKey;
pub use facts::{Attachment, Facts, Obstacles, Question, TableFacts};
pub use fields::{Action, FieldChange};
pub use keys::*;
pub use kind::Kind;
pub use model::*;
pub use placeholders::NewKeys;
pub use plan::*;
pub use problem::*;
pub use sighting::Sighting;
pub use table_map::{LaborField, LaborTable, Rights};
pub use unsettled::Stuck;
pub use words::{count, list, search_text};
pub use work::{BarredWork, Copies, Work, WorkColumn, WorkMove};
