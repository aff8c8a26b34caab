//! The machinery that every rule runs in: from facts, through a draft, to a plan.

mod decide;
pub(crate) mod describe;
mod draft;
mod edit;
mod facts;
pub(crate) mod fields;
pub(crate) mod invariants;
mod kind;
pub(crate) mod placeholders;
mod plan;
mod question;
mod records;
mod roles;
mod unsettled;

pub use decide::decide;
pub use draft::Draft;
pub use edit::{Diff, Edit};
pub use facts::{Attachment, Facts, Obstacles, TableFacts};
pub use fields::{Action, FieldChange};
pub use kind::Kind;
pub use placeholders::NewKeys;
pub use plan::{Notice, Party, Plan, Step};
pub use question::Question;
pub use unsettled::Stuck;
