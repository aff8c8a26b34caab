//! A User: the account that a person signs in with.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{EmailKey, MemberId, ProviderKey};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct User {
    pub member_id: MemberId,
    pub user_guid: Uuid,
    pub name: String,
    pub email: Option<String>,
    pub active: bool,
    pub role: Option<Role>,
    /// Where this person signs in now, if the User was disabled because their labors moved on.
    pub moved_to: Option<ProviderKey>,
}

impl User {
    pub fn email_key(&self) -> Option<EmailKey> {
        EmailKey::of(&self.email)
    }

    pub fn is_active_admin(&self) -> bool {
        self.active && self.role == Some(Role::Admin)
    }

    pub(crate) fn enabled(self) -> Self {
        Self {
            active: true,
            moved_to: None,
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

/// In order of what they may do: each role includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Role {
    Viewer,
    Support,
    Admin,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Viewer => "Viewer",
            Self::Support => "Support",
            Self::Admin => "Administrator",
        }
    }
}
