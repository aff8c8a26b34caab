//! Where a maintenance system keeps its labors, and what LaborLink may do there.

mod checked;
mod code_page;
mod field;
pub mod names;

use serde::{Deserialize, Serialize};

pub use code_page::CodePage;
pub use field::LaborField;

/// What LaborLink may do in an entity database. Each includes those before it.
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

/// A map: which table and columns hold the labors. It has names and values, never SQL.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LaborTable {
    /// Where its lookup, work and receipt tables are too. None for the role's own search path.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    /// The table's name, in any case.
    pub name: String,
    /// A column for the key, for some name, and for any other field.
    pub columns: Vec<ColumnMap>,
    /// A row is a Labor only if it passes all of these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<RowFilter>,
    /// The row that a new Labor is copied from. It is no Labor itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template_key: Option<i64>,
    /// What is copied from it. None for the NOT NULL columns and foreign keys that are safe to
    /// copy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template_columns: Option<Vec<String>>,
    /// What every new row gets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constants: Vec<Constant>,
}

/// The column that holds one field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ColumnMap {
    /// A map has each at most once.
    pub field: LaborField,
    /// Its name in the labor table.
    pub column: String,
    /// Set if the column holds the key of a row in another table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lookup: Option<Lookup>,
    /// The values that mean active, with None for NULL. The first is written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub active_values: Option<Vec<Option<String>>>,
    /// What is written to deactivate. For a date that is NULL while active, None writes the time
    /// now.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inactive_value: Option<String>,
}

/// The table whose key a column holds. Its rows are read and written by their labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lookup {
    /// Its name, in the map's schema.
    pub table: String,
    /// Its column that the labor table refers to.
    pub key: String,
    /// Its column that people read.
    pub label: String,
    /// Columns of the labor table that are written along with the key.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copies: Vec<LookupCopy>,
}

/// A column of the labor table that repeats one of a lookup table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LookupCopy {
    /// The copy, in the labor table.
    pub column: String,
    /// The original, in the lookup table.
    pub of: String,
}

/// Keeps out the rows that are no labors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RowFilter {
    /// The labor table's column that tells them apart.
    pub column: String,
    /// What a Labor may have there, with None for NULL. A new row gets the first.
    pub values: Vec<Option<String>>,
}

/// A value for every new row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constant {
    /// The labor table's column that gets it.
    pub column: String,
    /// The database converts it to the column's type.
    pub value: String,
}

/// A column beside a work column that holds a copy of the Labor's field. A merge rewrites it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CopiedColumn {
    /// The work column, as `table.column`.
    pub beside: String,
    /// The copy, in the same table.
    pub column: String,
    /// What it is a copy of.
    pub field: LaborField,
}

impl ColumnMap {
    /// With no lookup, and no values that mean active or inactive.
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
        let columns = LaborField::ALL
            .into_iter()
            .filter_map(|field| Some(ColumnMap::plain(field, field.own_column()?)))
            .collect();
        Self {
            name: "labor".to_owned(),
            columns,
            ..Self::default()
        }
    }

    /// None if the field is not mapped.
    pub fn column(&self, field: LaborField) -> Option<&ColumnMap> {
        self.columns.iter().find(|column| column.field == field)
    }

    /// Whether one row could be a Labor under both maps, were they on one database.
    pub fn overlaps(&self, other: &Self) -> bool {
        let is_told_apart = |own: &RowFilter| other.only.iter().any(|theirs| own.excludes(theirs));
        self.folded_name() == other.folded_name() && !self.only.iter().any(is_told_apart)
    }

    /// The schema and the name, as they are compared.
    fn folded_name(&self) -> (String, String) {
        let schema = self.schema.as_deref().unwrap_or("public");
        (schema.to_lowercase(), self.name.to_lowercase())
    }
}

impl RowFilter {
    /// Whether no row can pass both.
    fn excludes(&self, other: &Self) -> bool {
        let folded = |value: &Option<String>| value.as_deref().map(str::to_lowercase);
        let is_shared = |own: &Option<String>| {
            other
                .values
                .iter()
                .any(|theirs| folded(theirs) == folded(own))
        };
        self.column.eq_ignore_ascii_case(&other.column) && !self.values.iter().any(is_shared)
    }
}
