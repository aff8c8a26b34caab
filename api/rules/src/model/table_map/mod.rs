//! Where a maintenance system keeps its labors, and what LaborLink may do there.

mod checked;
pub mod names;

use serde::{Deserialize, Serialize};

/// In order of what they allow: each includes those before it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Rights {
    /// Nothing is ever written.
    Read,
    /// The GUID and Member ID columns are written.
    Link,
    /// Labors are created, edited and merged.
    #[default]
    Write,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum LaborField {
    Key,
    LaborId,
    Name,
    NameLastFirst,
    FirstName,
    LastName,
    Email,
    Phone,
    JobTitle,
    Craft,
    RepairCenter,
    Active,
    UserGuid,
    MemberId,
}

impl LaborField {
    pub const COUNT: usize = 14;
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

/// A table map. It holds names and values, never SQL.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LaborTable {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    pub name: String,
    pub columns: Vec<ColumnMap>,
    /// A row is a Labor only if it passes all of these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<RowFilter>,
    /// The row that a new Labor is copied from. It is no Labor itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template_key: Option<i64>,
    /// None for the NOT NULL columns and foreign keys that are safe to copy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template_columns: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constants: Vec<Constant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ColumnMap {
    pub field: LaborField,
    pub column: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lookup: Option<Lookup>,
    /// The values that mean active, with None for NULL. The first is written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub active_values: Option<Vec<Option<String>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inactive_value: Option<String>,
}

/// The table whose key a column holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lookup {
    pub table: String,
    pub key: String,
    pub label: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copies: Vec<LookupCopy>,
}

/// The labor table's `column` holds a copy of the lookup table's `of`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LookupCopy {
    pub column: String,
    pub of: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RowFilter {
    pub column: String,
    /// None for NULL.
    pub values: Vec<Option<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constant {
    pub column: String,
    pub value: String,
}

/// Beside the work column `beside`, as `table.column`, `column` holds a copy of the Labor's field.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CopiedColumn {
    pub beside: String,
    pub column: String,
    pub field: LaborField,
}

impl ColumnMap {
    pub fn plain(field: LaborField, column: impl Into<String>) -> Self {
        Self {
            field,
            column: column.into(),
            lookup: None,
            active_values: None,
            inactive_value: None,
        }
    }
}

impl LaborTable {
    /// The table that LaborLink makes or adopts in a database with no map.
    pub fn own() -> Self {
        let columns =
            LaborField::ALL.map(|field| Some(ColumnMap::plain(field, field.own_column()?)));
        Self {
            name: "labor".to_owned(),
            columns: columns.into_iter().flatten().collect(),
            ..Self::default()
        }
    }

    pub fn column(&self, field: LaborField) -> Option<&ColumnMap> {
        self.columns.iter().find(|column| column.field == field)
    }

    /// Whether one row could be a Labor under both maps, were they on one database.
    pub fn overlaps(&self, other: &Self) -> bool {
        let place = |table: &Self| {
            (
                table.schema.as_deref().unwrap_or("public").to_lowercase(),
                table.name.to_lowercase(),
            )
        };
        let folded = |value: &Option<String>| value.as_deref().map(str::to_lowercase);
        let tells_apart = |own: &RowFilter, theirs: &RowFilter| {
            own.column.eq_ignore_ascii_case(&theirs.column)
                && own.values.iter().all(|value| {
                    !theirs
                        .values
                        .iter()
                        .any(|same| folded(same) == folded(value))
                })
        };
        place(self) == place(other)
            && !self
                .only
                .iter()
                .any(|own| other.only.iter().any(|theirs| tells_apart(own, theirs)))
    }
}
