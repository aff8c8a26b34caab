//! People: Users, their logins, and their links to labors.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{DatabaseKey, EmailKey, LaborId, LaborKey, LoginKey, MemberId, ProviderKey};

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
        Self { active: true, moved_to: None, ..self }
    }

    pub(crate) fn disabled(self) -> Self {
        Self { active: false, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Login {
    pub key: LoginKey,
    /// As the provider wrote it.
    pub subject: String,
    pub member_id: MemberId,
}

/// A User's container in one database, with its resource.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Link {
    pub member_id: MemberId,
    pub database: DatabaseKey,
    /// None once a broken link has given up its key to the person whose row that now is.
    pub labor_pk: Option<i64>,
    /// Empty while a sign-up awaits approval.
    pub labor_id: LaborId,
}

impl Link {
    pub(crate) fn awaiting(member_id: MemberId, database: DatabaseKey) -> Self {
        Self { member_id, database, labor_pk: None, labor_id: "".into() }
    }

    pub fn is_awaiting(&self) -> bool {
        self.labor_pk.is_none() && self.labor_id.as_str().is_empty()
    }

    pub fn labor_key(&self) -> Option<LaborKey> {
        self.labor_pk.map(|pk| LaborKey { database: self.database.clone(), pk })
    }

    /// A key alone is no proof: after `test` is replaced by a copy of `prod`, key 17 is someone else.
    pub fn holds(&self, user: &User, labor: &Labor) -> bool {
        self.labor_key() == Some(labor.key())
            && if labor.is_marked() {
                labor.guid() == Some(user.user_guid)
            } else {
                labor.labor_id.matches(&self.labor_id)
            }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Labor {
    pub database: DatabaseKey,
    pub labor_pk: i64,
    pub labor_id: LaborId,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
    pub active: bool,
    /// As it stands in the table, where other programs can write anything.
    pub user_guid: Option<String>,
    pub member_id: Option<i64>,
}

impl Labor {
    pub fn key(&self) -> LaborKey {
        LaborKey { database: self.database.clone(), pk: self.labor_pk }
    }

    pub fn email_key(&self) -> Option<EmailKey> {
        EmailKey::of(&self.email)
    }

    pub fn guid(&self) -> Option<Uuid> {
        self.user_guid.as_deref().and_then(|text| text.trim().parse().ok())
    }

    pub fn is_marked(&self) -> bool {
        self.user_guid.as_deref().is_some_and(|text| !text.trim().is_empty())
    }

    /// The same Labor with its `user_guid` and `member_id` naming this User, or no one.
    pub(crate) fn marked_for(self, user: Option<&User>) -> Self {
        Self {
            user_guid: user.map(|user| user.user_guid.to_string()),
            member_id: user.map(|user| user.member_id.0),
            ..self
        }
    }
}

/// A column of another table that refers to labors.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct WorkColumn {
    pub table: String,
    pub column: String,
    /// The column of `labor` whose value it holds: nearly always `labor_pk`.
    pub refers_to: String,
}

/// The rows of one column that refer to one Labor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Work {
    pub column: WorkColumn,
    /// What tells each row from the others, in a form that only the store reads.
    pub rows: Vec<String>,
}
