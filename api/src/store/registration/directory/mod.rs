//! What providers' directories have said, and how that went.

mod activity;
mod raised_cases;
mod scim_queue;
mod scim_reads;
mod scim_status;
mod scim_writes;

pub use entity::directory::{
    activity::{Model as Activity, Outcome as SyncOutcome},
    scim_error::Model as ScimError,
};
pub use raised_cases::SpokenOf;
pub use scim_queue::{Due, Settlement};
pub use scim_reads::ScimRecord;
pub(super) use scim_reads::{search_key, to_resource};
pub use scim_status::{ScimNote, ScimStatus};
