//! The fields of a Labor, as a map names them.

use serde::{Deserialize, Serialize};

/// What a column of a labor table can hold.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum LaborField {
    /// The integer that work refers to. Every map has it.
    Key,
    /// The ID that people know. Without it, the key serves.
    LaborId,
    /// The name, as "First Last".
    Name,
    /// The name, as "Last, First".
    NameLastFirst,
    /// The first name alone.
    FirstName,
    /// The surname alone.
    LastName,
    /// What a first sign-in is matched by.
    Email,
    /// Free text.
    Phone,
    /// Text, or the key of a lookup table.
    JobTitle,
    /// The trade: text, or the key of a lookup table.
    Craft,
    /// The site or shop: text, or the key of a lookup table.
    RepairCenter,
    /// A boolean, a number, a word, or a date that is NULL. Without it every row is active.
    Active,
    /// The GUID of the row's User, as text or a uuid.
    UserGuid,
    /// The Member ID of the row's User, as an integer.
    MemberId,
}

impl LaborField {
    /// The length of an array with a slot for each field.
    pub const COUNT: usize = 14;
    /// In the order in which they are declared.
    pub const ALL: [Self; Self::COUNT] = [
        Self::Key,
        Self::LaborId,
        Self::Name,
        Self::NameLastFirst,
        Self::FirstName,
        Self::LastName,
        Self::Email,
        Self::Phone,
        Self::JobTitle,
        Self::Craft,
        Self::RepairCenter,
        Self::Active,
        Self::UserGuid,
        Self::MemberId,
    ];
    /// Those that hold a name, or a part of one. A map needs at least one.
    pub const NAMES: [Self; 4] = [
        Self::Name,
        Self::NameLastFirst,
        Self::FirstName,
        Self::LastName,
    ];
    /// The free text that a Labor can be without.
    pub const DETAILS: [Self; 5] = [
        Self::Email,
        Self::Phone,
        Self::JobTitle,
        Self::Craft,
        Self::RepairCenter,
    ];
    /// What names a Labor's User.
    pub const MARKS: [Self; 2] = [Self::UserGuid, Self::MemberId];

    /// What a sentence calls it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Key => "key",
            Self::LaborId => "Labor ID",
            Self::Name | Self::NameLastFirst => "name",
            Self::FirstName => "first name",
            Self::LastName => "last name",
            Self::Email => "email",
            Self::Phone => "phone number",
            Self::JobTitle => "job title",
            Self::Craft => "craft",
            Self::RepairCenter => "repair center",
            Self::Active => "status",
            Self::UserGuid => "GUID",
            Self::MemberId => "Member ID",
        }
    }

    /// Its column in LaborLink's own table, and in a file of labors.
    pub fn own_column(self) -> Option<&'static str> {
        Some(match self {
            Self::Key => "labor_pk",
            Self::LaborId => "labor_id",
            Self::Name => "name",
            Self::NameLastFirst | Self::FirstName | Self::LastName => return None,
            Self::Email => "email",
            Self::Phone => "phone",
            Self::JobTitle => "job_title",
            Self::Craft => "craft",
            Self::RepairCenter => "repair_center",
            Self::Active => "active",
            Self::UserGuid => "user_guid",
            Self::MemberId => "member_id",
        })
    }

    /// Whether a new Labor may have the template's value. A hire must not inherit who someone is.
    pub fn may_be_inherited(self) -> bool {
        matches!(
            self,
            Self::Phone | Self::JobTitle | Self::Craft | Self::RepairCenter
        )
    }
}
