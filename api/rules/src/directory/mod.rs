//! Keeping people in step with a directory.
//!
//! One rule, in `difference`, takes what the directory says of a person. [`sync`] feeds it a whole
//! directory, from a file or from LDAP, and [`update`] what SCIM has said of a few.

mod brake;
mod census;
mod difference;
mod joiners;
mod sync;
mod update;

pub use brake::{BRAKE, Brake};
pub use sync::{Listing, Synced, sync};
pub use update::{Progress, Update, Updated, update};

use crate::sign_in::Identity;

/// What a directory says of one person.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// As their sign-in would have it.
    pub identity: Identity,
    /// Whether they work here. None if the directory does not say, as of someone on leave.
    pub active: Option<bool>,
}
