//! A Labor: a worker's record in an entity database.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{DatabaseKey, EmailKey, LaborField, LaborId, LaborKey};

/// A worker's record in an entity database. A field that has no column there is None.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Labor {
    /// The entity database that it is in.
    pub database: DatabaseKey,
    /// Its key in the labor table, or a placeholder until it is created.
    pub labor_pk: i64,
    /// The ID that people know it by. Where no column is mapped, it is the key.
    pub labor_id: LaborId,
    /// As "First Last", however the table stores it.
    pub name: String,
    /// What a first sign-in is matched by.
    pub email: Option<String>,
    /// Free text.
    pub phone: Option<String>,
    /// Free text, or a label from a lookup table.
    pub job_title: Option<String>,
    /// The trade, such as Electrician.
    pub craft: Option<String>,
    /// The site or shop that they work from.
    pub repair_center: Option<String>,
    /// An inactive Labor gives no access.
    pub active: bool,
    /// Its User's GUID, as it stands in the table, where other programs can write anything.
    pub user_guid: Option<String>,
    /// Its User's Member ID, as it stands in the table. It is no proof of a link.
    pub member_id: Option<i64>,
    /// What its columns hold exactly, for an undo.
    #[serde(default, skip_serializing_if = "Spelling::is_empty")]
    pub spelling: Spelling,
}

impl Labor {
    /// What tells its row from those of every database.
    pub fn key(&self) -> LaborKey {
        LaborKey {
            database: self.database.clone(),
            pk: self.labor_pk,
        }
    }

    /// Its email as it is compared. None if that is missing or blank.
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

    /// The value of one of [`LaborField::DETAILS`]. None for any other field.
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

    /// Sets one of [`LaborField::DETAILS`], and ignores any other field.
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
        let names_no_one = text.is_empty() || text.parse() == Ok(Uuid::nil());
        if names_no_one { None } else { Some(text) }
    }

    /// Its [mark](Self::mark), if that is a well-formed GUID.
    pub fn guid(&self) -> Option<Uuid> {
        self.mark()?.parse().ok()
    }

    /// Whether the GUID column names someone, who need not be a User of LaborLink's.
    pub fn is_marked(&self) -> bool {
        self.mark().is_some()
    }

    /// As a merge leaves its duplicate, and as someone who left without ever signing in may be.
    pub(crate) fn is_retired(&self) -> bool {
        !self.active && self.email_key().is_none() && !self.is_marked()
    }

    /// The same Labor with no GUID and no Member ID.
    pub fn unmarked(self) -> Self {
        Self {
            user_guid: None,
            member_id: None,
            ..self
        }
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

/// What a mapped row's columns hold, where its fields do not say exactly: which of several status
/// words, where the surname begins. With it an undo puts back the very same values. It is no part
/// of what the Labor is, so any two are equal.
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
