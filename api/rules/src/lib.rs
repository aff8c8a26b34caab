//! Every decision that LaborLink makes, with no I/O.
//!
//! [`model`] is what there is, and [`planning`] the machinery. Each other folder holds the rules
//! for one thing that the product does.
//!
//! A rule reads and edits a [`Draft`]. When it reads something that the [`Facts`] do not hold yet,
//! it halts with a [`Question`]; the caller loads the answer and runs the rule again. So a rule is
//! the only place that says what it depends on. [`decide`] turns the edits into a [`Plan`].

#![warn(missing_docs)]

pub mod model;
pub mod planning;

pub mod cases;
pub mod directory;
pub mod erasure;
pub mod files;
pub mod health;
pub mod history;
pub mod likeness;
pub mod people;
pub mod setup;
pub mod sign_in;

pub mod input;
mod outage;
mod problem;
mod words;

pub use history::Sighting;
pub use model::{
    AccessRule, Application, BarredWork, CodePage, Config, Copies, Database, DatabaseKey,
    Departure, DirectoryKind, DomainAlias, EmailKey, Following, Labor, LaborField, LaborId,
    LaborKey, LaborTable, Ldap, Link, LinkTarget, Login, LoginKey, LookAlikePolicy, MemberId, Oidc,
    Overrides, Preset, Protocol, Provider, ProviderKey, Purpose, Recipient, RememberedLabor,
    Rights, Role, SecretName, SessionLimits, Settings, Spelling, StaffSignIn, SubjectKind,
    Switches, Time, Token, User, Work, WorkColumn, WorkMove,
};
pub use outage::{Outage, OutageKind};
pub use planning::{
    Action, Attachment, Diff, Draft, Edit, Facts, FieldChange, Kind, NewKeys, Notice, Obstacles,
    Party, Plan, Question, Step, Stuck, TableFacts, decide,
};
pub(crate) use problem::if_reachable;
pub use problem::{ErrorCode, Halt, Problem, Ruling};
pub(crate) use words::duration;
pub use words::{count, headcount, list, search_text};
