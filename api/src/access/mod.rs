//! The store is reached only through a handle, and each handle takes a role to get.
//!
//! `handles` has them, and `caller` hands them out. Each other file has what they can do with one
//! kind of thing.

mod caller;
mod handles;

mod applications;
mod audit;
mod cases;
mod databases;
mod directory;
mod duplicates;
mod files;
mod health;
mod history;
mod many;
mod notifications;
mod people;
mod providers;
mod sign_in;
mod tokens;

use rules::Problem;

use crate::Error;

pub use caller::{Caller, Credential};
pub use handles::{Admin, Reader};
pub use people::LinkEnd;

/// For an `id` argument that leads to nothing.
fn not_found(noun: &str) -> Error {
    let message = format!("There is no such {noun}.");
    Problem::not_found(message).at("id").into()
}
