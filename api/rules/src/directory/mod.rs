//! Keeping people in step with a directory.
//!
//! One rule, in `difference`, takes what the directory says of a person. [`sync`] feeds it a whole
//! directory, from a file or from LDAP, and [`update`] what SCIM has said of a few.

mod brake;
mod census;
mod difference;
mod former;
mod joiners;
mod sync;
mod update;

pub use brake::{BRAKE, Brake};
pub use sync::{Listing, Synced, sync};
pub use update::{Progress, Update, Updated, update};

use crate::{
    Login, Provider, User,
    sign_in::{EmailStatus, Identity},
};

/// What a directory says of one person.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// As their sign-in would have it.
    pub identity: Identity,
    /// Whether they work here. None if the directory does not say, as of someone on leave.
    pub active: Option<bool>,
    /// False if it has said this name and email before. Where a token has others, the two would
    /// otherwise rename the person back and forth.
    pub has_new_details: bool,
}

impl Entry {
    /// For a login that the directory does not have any more.
    fn of_leaving(provider: &Provider, login: &Login, user: Option<&User>) -> Self {
        let identity = Identity {
            provider: provider.key.clone(),
            subject: login.subject.clone(),
            email: None,
            email_status: EmailStatus::Unstated,
            name: user.map(|user| user.name.clone()),
            labor_id: None,
            groups: None,
            hosted_domain: None,
        };
        Self {
            identity,
            active: Some(false),
            has_new_details: false,
        }
    }
}
