//! An entity database.

use serde::{Deserialize, Serialize};

use super::table_map::CopiedColumn;
use crate::{DatabaseKey, ErrorCode, LaborField, LaborTable, Problem, Rights};

/// One of a maintenance system's databases, and how LaborLink uses it. Its URL is a secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Database {
    /// What programs call it. It never changes.
    pub key: DatabaseKey,
    /// What people call it.
    pub name: String,
    /// Whether it is for real work.
    pub purpose: Purpose,
    /// As `table.column`: those that hold a Labor's key or ID without a foreign key.
    pub work_columns: Vec<String>,
    /// None for LaborLink's own `labor` table.
    #[serde(default)]
    pub table: Option<LaborTable>,
    /// What LaborLink may do there.
    #[serde(default)]
    pub rights: Rights,
    /// The columns beside its work columns that a merge rewrites too.
    #[serde(default)]
    pub copied_columns: Vec<CopiedColumn>,
    /// As `table.column`: those that refer to a Labor and never move.
    #[serde(default)]
    pub not_work: Vec<String>,
}

impl Database {
    /// A production database with no name, LaborLink's own table and all rights.
    pub fn blank(key: DatabaseKey) -> Self {
        Self {
            key,
            name: String::new(),
            purpose: Purpose::Production,
            work_columns: Vec::new(),
            table: None,
            rights: Rights::Write,
            copied_columns: Vec::new(),
            not_work: Vec::new(),
        }
    }

    /// Its map, or that of LaborLink's own table.
    pub fn map(&self) -> LaborTable {
        self.table.clone().unwrap_or_else(LaborTable::own)
    }

    /// Whether its labors are in the maintenance system's own table.
    pub fn is_mapped(&self) -> bool {
        self.table.is_some()
    }

    /// Whether LaborLink makes its own tables there, and keeps them up to date.
    pub fn is_migrated(&self) -> bool {
        !self.is_mapped() && self.may_edit()
    }

    /// Whether its table has a column for this field.
    pub fn has(&self, field: LaborField) -> bool {
        match &self.table {
            Some(table) => table.column(field).is_some(),
            None => field.own_column().is_some(),
        }
    }

    /// Whether labors can be created, edited and merged there.
    pub fn may_edit(&self) -> bool {
        self.rights == Rights::Write
    }

    /// Whether a Labor can be deleted. In a mapped table, no row ever is.
    pub fn may_delete(&self) -> bool {
        self.may_edit() && !self.is_mapped()
    }

    /// Whether a Labor can be deactivated, which takes a column for the status.
    pub fn may_deactivate(&self) -> bool {
        self.may_edit() && self.has(LaborField::Active)
    }

    /// Whether LaborLink writes this field of a mark on its rows.
    pub fn marks(&self, field: LaborField) -> bool {
        self.rights >= Rights::Link && self.has(field)
    }

    /// Whether any change can write here.
    pub fn is_written_to(&self) -> bool {
        self.may_edit() || LaborField::MARKS.iter().any(|field| self.marks(*field))
    }

    /// The refusal of what its rights do not allow. `what` completes "so it cannot".
    pub(crate) fn forbids(&self, what: &str) -> Problem {
        let Self { rights, name, .. } = self;
        let message =
            format!("LaborLink has {rights} rights in {name}, so it cannot {what} there.");
        Problem::new(ErrorCode::Forbidden, message).by(&self.key)
    }

    /// Whether the two read and write the same rows in the same way, given one URL.
    pub fn has_same_use(&self, other: &Self) -> bool {
        let relabeled = Self {
            name: self.name.clone(),
            purpose: self.purpose,
            ..other.clone()
        };
        *self == relabeled
    }
}

/// What a database is for. A refusal in production refuses the whole sign-in, and elsewhere skips
/// the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Purpose {
    /// Real work.
    Production,
    /// Trying things out. It may be replaced by a copy at any time.
    Test,
    /// Teaching. It may be replaced by a copy at any time.
    Training,
}
