//! A User: the account that a person signs in with.

use std::ops::Not;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{DatabaseKey, EmailKey, MemberId, ProviderKey};

/// A moment. No rule reads the clock: the [`Facts`](crate::Facts) say when it is.
pub type Time = chrono::DateTime<chrono::Utc>;

/// A person's account in the registration database.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct User {
    /// Their number, or a placeholder until they are created.
    pub member_id: MemberId,
    /// What marks a Labor as theirs. It never changes.
    pub user_guid: Uuid,
    /// Follows the name that their provider sends.
    pub name: String,
    /// Follows the trusted email that their provider sends. Users may share one.
    pub email: Option<String>,
    /// A disabled User cannot sign in.
    pub active: bool,
    /// None for everyone but staff.
    pub role: Option<Role>,
    /// Where this person signs in now, if the User was disabled because their labors moved on.
    pub moved_to: Option<ProviderKey>,
    /// From this moment on they have no access.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ends_at: Option<Time>,
    /// None unless it was a directory that disabled them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub departure: Option<Box<Departure>>,
    /// Their name, email and logins are gone for good, and nothing changes them any more.
    #[serde(default, rename = "erased", skip_serializing_if = "Not::not")]
    pub is_erased: bool,
}

/// What a directory has done to a leaver, which is all that it may take back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Departure {
    /// Whose directory it was.
    pub provider: ProviderKey,
    /// The databases in which it deactivated their Labor.
    pub deactivated: Vec<DatabaseKey>,
    /// Those in which it has yet to, since they were down or refused.
    pub remaining: Vec<DatabaseKey>,
}

impl User {
    /// Their email as it is compared. None if that is missing or blank.
    pub fn email_key(&self) -> Option<EmailKey> {
        EmailKey::of(&self.email)
    }

    pub(crate) fn is_active_admin(&self) -> bool {
        self.active && self.role == Some(Role::Admin)
    }

    /// An administrator whom no end date will take away.
    pub(crate) fn is_lasting_admin(&self) -> bool {
        self.is_active_admin() && self.ends_at.is_none()
    }

    /// Whether their end date has come.
    pub fn has_ended(&self, now: Time) -> bool {
        self.ends_at.is_some_and(|end| end <= now)
    }

    pub(crate) fn enabled(self) -> Self {
        Self {
            active: true,
            moved_to: None,
            departure: None,
            ..self
        }
    }

    pub(crate) fn disabled(self) -> Self {
        Self {
            active: false,
            ..self
        }
    }
}

/// What a member of staff may do. Each role includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Role {
    /// Reads Users, labors, links and databases.
    Viewer,
    /// Reads everything but tokens, and changes anyone who has no role.
    Support,
    /// Everything, with settings, providers, databases, roles, tokens and files.
    Admin,
}

impl Role {
    /// What a sentence calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Viewer => "Viewer",
            Self::Support => "Support",
            Self::Admin => "Administrator",
        }
    }
}
