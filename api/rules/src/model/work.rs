//! A Labor's work: the rows of other tables that refer to it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{LaborField, LaborKey};

/// A column of another table that refers to labors.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct WorkColumn {
    /// The table that has the work, such as work orders.
    pub table: String,
    /// Its column that says whose work a row is.
    pub column: String,
    /// What it holds, as LaborLink's own table calls that: `labor_pk` or `labor_id`.
    pub refers_to: String,
}

impl WorkColumn {
    /// Whether it refers to a Labor by the Labor ID, so that a new ID would part them.
    pub fn holds_labor_id(&self) -> bool {
        Some(self.refers_to.as_str()) == LaborField::LaborId.own_column()
    }

    /// As `table.column`.
    pub fn name(&self) -> String {
        format!("{}.{}", self.table, self.column)
    }

    /// Whether this is what an administrator means by `table.column`.
    pub fn is_called(&self, name: &str) -> bool {
        let plain = |name: &str| name.replace('"', "").to_lowercase();
        plain(&self.name()) == plain(name)
    }
}

/// What one row holds in the columns that copy its Labor's fields, by column.
pub type Copies = BTreeMap<String, Option<String>>;

/// The rows of one column that refer to one Labor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Work {
    /// Where the rows refer to the Labor.
    pub column: WorkColumn,
    /// What tells each row from the others, in a form that only the store reads.
    pub rows: Vec<String>,
    /// One for each row, or none at all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copies: Vec<Copies>,
}

/// A work column that LaborLink's role may not use in full.
#[derive(Clone, Debug, PartialEq)]
pub struct BarredWork {
    /// Where there may be work that cannot be moved.
    pub column: WorkColumn,
    /// If so, its rows can be counted, but not moved.
    pub may_read: bool,
}

/// Rows of work that go from one Labor to another in the same database, as in a merge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorkMove {
    /// Whose work it was.
    pub from: LaborKey,
    /// Whose work it becomes.
    pub to: LaborKey,
    /// The rows, with the copies that they had before the move.
    pub work: Work,
    /// The copies that each row gets back, in an undo. With none, the rows get those of `to`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub restores: Vec<Copies>,
}

impl WorkMove {
    /// The move that takes the same rows back, and restores their copies.
    pub fn reversed(&self) -> Self {
        let work = Work {
            copies: self.restores.clone(),
            ..self.work.clone()
        };
        Self {
            from: self.to.clone(),
            to: self.from.clone(),
            work,
            restores: self.work.copies.clone(),
        }
    }

    /// Leaves out the rows that are not wanted, with their copies.
    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&String) -> bool) {
        for copies in [&mut self.work.copies, &mut self.restores] {
            let mut rows = self.work.rows.iter();
            copies.retain(|_| rows.next().is_some_and(&is_wanted));
        }
        self.work.rows.retain(is_wanted);
    }
}
