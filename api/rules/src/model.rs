//! People: Users, their logins, and their links to labors.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{DatabaseKey, EmailKey, LaborField, LaborId, LaborKey, LoginKey, MemberId, ProviderKey};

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
    /// The GUID that was on the row when it was linked, where LaborLink did not write its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seen_guid: Option<String>,
}

impl Link {
    pub(crate) fn awaiting(member_id: MemberId, database: DatabaseKey) -> Self {
        Self { member_id, database, labor_pk: None, labor_id: "".into(), seen_guid: None }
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
            && match (&self.seen_guid, labor.mark()) {
                _ if labor.guid() == Some(user.user_guid) => true,
                (Some(seen), Some(now)) => seen.eq_ignore_ascii_case(now),
                (None, None) => labor.proving_id().matches(&self.labor_id),
                _ => false,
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
    #[serde(default, skip_serializing_if = "Spelling::is_empty")]
    pub spelling: Spelling,
}

/// What a mapped row's columns hold, where its fields do not say exactly: which of several status words, where
/// the surname begins. With it an undo puts back the very same values. It is no part of what the Labor is, so
/// any two are equal.
#[derive(Clone, Debug, Default, Eq, Serialize, Deserialize)]
pub struct Spelling(pub Box<[(LaborField, Option<String>)]>);

impl Spelling {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Labor {
    pub fn key(&self) -> LaborKey {
        LaborKey { database: self.database.clone(), pk: self.labor_pk }
    }

    pub fn email_key(&self) -> Option<EmailKey> {
        EmailKey::of(&self.email)
    }

    /// What a link remembers. A mapped row may have no ID.
    pub fn proving_id(&self) -> LaborId {
        if self.labor_id.as_str().is_empty() {
            self.labor_pk.to_string().into()
        } else {
            self.labor_id.clone()
        }
    }

    /// One of [`LaborField::DETAILS`].
    pub fn detail(&self, field: LaborField) -> Option<&str> {
        match field {
            LaborField::Email => self.email.as_deref(),
            LaborField::Phone => self.phone.as_deref(),
            LaborField::JobTitle => self.job_title.as_deref(),
            LaborField::Craft => self.craft.as_deref(),
            LaborField::RepairCenter => self.repair_center.as_deref(),
            _ => None,
        }
    }

    pub fn set_detail(&mut self, field: LaborField, value: Option<String>) {
        match field {
            LaborField::Email => self.email = value,
            LaborField::Phone => self.phone = value,
            LaborField::JobTitle => self.job_title = value,
            LaborField::Craft => self.craft = value,
            LaborField::RepairCenter => self.repair_center = value,
            _ => {}
        }
    }

    /// What is in the GUID column, unless that names no one: some systems write all zeros for that.
    pub fn mark(&self) -> Option<&str> {
        let text = self.user_guid.as_deref()?.trim();
        Some(text).filter(|text| !text.is_empty() && text.parse() != Ok(Uuid::nil()))
    }

    pub fn guid(&self) -> Option<Uuid> {
        self.mark()?.parse().ok()
    }

    pub fn is_marked(&self) -> bool {
        self.mark().is_some()
    }

    /// The same Labor with no GUID and no Member ID.
    pub fn unmarked(self) -> Self {
        Self { user_guid: None, member_id: None, ..self }
    }

    /// An active one, with nothing but an ID and a name.
    pub fn blank(key: LaborKey, labor_id: LaborId, name: String) -> Self {
        Self {
            database: key.database,
            labor_pk: key.pk,
            labor_id,
            name,
            email: None,
            phone: None,
            job_title: None,
            craft: None,
            repair_center: None,
            active: true,
            user_guid: None,
            member_id: None,
            spelling: Spelling::default(),
        }
    }
}
