//! An entity database.

use serde::{Deserialize, Serialize};

use super::table_map::CopiedColumn;
use crate::{DatabaseKey, ErrorCode, LaborField, LaborTable, Problem, Rights};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Database {
    pub key: DatabaseKey,
    pub name: String,
    pub purpose: Purpose,
    /// As `table.column`: those that hold a Labor's key or ID without a foreign key.
    pub work_columns: Vec<String>,
    /// None for LaborLink's own `labor` table.
    #[serde(default)]
    pub table: Option<LaborTable>,
    #[serde(default)]
    pub rights: Rights,
    #[serde(default)]
    pub copied_columns: Vec<CopiedColumn>,
    /// As `table.column`: those that refer to a Labor and never move.
    #[serde(default)]
    pub not_work: Vec<String>,
}

impl Database {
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

    pub fn may_edit(&self) -> bool {
        self.rights == Rights::Write
    }

    pub fn may_delete(&self) -> bool {
        self.may_edit() && !self.is_mapped()
    }

    pub fn may_deactivate(&self) -> bool {
        self.may_edit() && self.has(LaborField::Active)
    }

    /// Whether a link is written on its row, in this field.
    pub fn marks(&self, field: LaborField) -> bool {
        self.rights >= Rights::Link && self.has(field)
    }

    /// Whether any change can write here.
    pub fn is_written_to(&self) -> bool {
        self.may_edit() || LaborField::MARKS.iter().any(|field| self.marks(*field))
    }

    /// `what` completes "so it cannot".
    pub fn forbids(&self, what: &str) -> Problem {
        let (rights, name) = (self.rights, &self.name);
        let message =
            format!("LaborLink has {rights} rights in {name}, so it cannot {what} there.");
        Problem::new(ErrorCode::Forbidden, message).by(&self.key)
    }

    /// Whether the two read and write the same rows in the same way, given one URL.
    pub fn is_used_as(&self, other: &Self) -> bool {
        *self
            == Self {
                name: self.name.clone(),
                purpose: self.purpose,
                ..other.clone()
            }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Purpose {
    Production,
    Test,
    Training,
}
