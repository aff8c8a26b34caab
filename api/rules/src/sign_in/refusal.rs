//! What someone is told when they are not let in.

use serde::{Deserialize, Serialize};

use super::{Pronouns, Reason};
use crate::{Notice, Settings};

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

impl Reason {
    /// Of a trace.
    pub(super) fn last_line(&self) -> Notice {
        let why = self.clause(Pronouns::You);
        Notice::new(&self.code().to_string(), format!("Refused: {why}."))
    }
}

/// The kind of a refusal, as programs and the support guide know it. Several reasons may share one.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum RefusalCode {
    /// The provider is switched off.
    ProviderDisabled,
    /// Their User, or every User with their email, is disabled.
    UserDisabled,
    /// They have no active Labor, and none is created for them.
    NoLabor,
    /// They signed up, and no one has approved it.
    AwaitingApproval,
    /// Their email or their account is outside the provider's allowed domains.
    DomainNotAllowed,
    /// The provider sent no email to match by.
    EmailMissing,
    /// The provider does not vouch for the email.
    EmailNotVerified,
    /// Several active Users have the email.
    DuplicateUserEmail,
    /// The email is that of a User with a role.
    StaffAccount,
    /// The User with the email has another login at this provider.
    SecondLoginAtProvider,
    /// No access rule applies to them, or none does any more.
    NoDatabase,
    /// An access rule needs a group, and the provider could not list theirs.
    GroupsUnknown,
    /// Several labors have their Labor ID, or its Labor has another name, or their email is on
    /// another.
    LaborIdConflict,
    /// Several active labors in one database have the email.
    DuplicateLaborEmail,
    /// The matching Labor is inactive.
    LaborInactive,
    /// The matching Labor has another User, and may not move.
    LaborAlreadyLinked,
    /// A database that the decision needs cannot be reached or written to.
    DatabaseUnavailable,
    /// A database did not accept their Labor.
    DatabaseRefused,
    /// They would get a new Labor, one on file looks like them, and look-alikes are held.
    LooksLikeAnother,
    /// Their end date has come.
    AccessEnded,
    /// The login was that of a User who was erased.
    UserErased,
    /// They have a role and gave a password, and staff must use single sign-on.
    SingleSignOnRequired,
}
