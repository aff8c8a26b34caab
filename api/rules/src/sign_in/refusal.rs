//! What someone is told when they are not let in.

use serde::{Deserialize, Serialize};

use super::{Pronouns, Reason};
use crate::Settings;

/// A sign-in that does not let the person in.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// Why.
    pub reason: Reason,
    /// False at a first sign-in.
    pub has_account: bool,
    /// As the provider sent it. It shows the person which of their accounts they used.
    pub email: Option<String>,
    /// Whom to turn to.
    pub contact: String,
}

impl Refusal {
    /// For someone who needs no reminder of which account they used.
    pub fn of_known_user(reason: Reason, settings: &Settings) -> Self {
        Self {
            reason,
            has_account: true,
            email: None,
            contact: settings.support_contact.clone(),
        }
    }

    /// What programs and the support guide know it by.
    pub fn code(&self) -> RefusalCode {
        self.reason.code()
    }

    /// The sentence that says why.
    pub fn sentence(&self) -> String {
        let opening = if self.has_account {
            "We could not sign you in"
        } else {
            "We could not set up your account"
        };
        let why = self.reason.clause(Pronouns::You);
        match &self.email {
            Some(email) if !self.reason.names_the_email() => format!("{opening} ({email}): {why}."),
            _ => format!("{opening}: {why}."),
        }
    }

    /// All that the person is told. A real sign-in has a case, and so a reference.
    pub fn message(&self, reference: Option<&str>) -> String {
        let why = self.sentence();
        let contact = self.contact.trim_end_matches('.');
        match reference {
            Some(reference) => {
                format!("{why} Please contact {contact} and quote the reference {reference}.")
            }
            None => format!("{why} Please contact {contact}."),
        }
    }
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum RefusalCode {
    ProviderDisabled,
    UserDisabled,
    NoLabor,
    AwaitingApproval,
    DomainNotAllowed,
    EmailMissing,
    EmailNotVerified,
    DuplicateUserEmail,
    StaffAccount,
    SecondLoginAtProvider,
    NoDatabase,
    GroupsUnknown,
    LaborIdConflict,
    DuplicateLaborEmail,
    LaborInactive,
    LaborAlreadyLinked,
    DatabaseUnavailable,
    DatabaseRefused,
}
