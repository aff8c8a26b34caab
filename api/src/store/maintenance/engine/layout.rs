//! A table map, with every name in it found in the catalog.

use rules::{LaborField, WorkColumn};

use super::{Cell, Column, Table};

#[derive(Debug, PartialEq)]
pub struct Layout {
    pub table: Table,
    /// LaborLink's own table has its indexes already, and its text is read as it stands.
    pub is_own: bool,
    pub key: Column,
    /// All but the key.
    pub fields: Vec<MappedField>,
    pub status: Status,
    /// A row is a Labor only if it passes all of these.
    pub only: Vec<AllowedValues>,
    pub template_key: Option<i64>,
    /// The columns that a new row gets from the template.
    pub inherited: Vec<Column>,
    pub constants: Vec<(Column, String)>,
}

#[derive(Debug, PartialEq)]
pub struct MappedField {
    pub field: LaborField,
    pub column: Column,
    pub lookup: Option<LookupTable>,
}

#[derive(Debug, PartialEq)]
pub struct LookupTable {
    pub table: Table,
    pub key: Column,
    pub label: Column,
    /// Each column of the labor table, with the one of this table that it copies.
    pub copies: Vec<(Column, Column)>,
}

/// The values that a column is compared with.
#[derive(Debug, PartialEq)]
pub struct AllowedValues {
    pub column: Column,
    /// Trimmed and in ASCII lower case. A blank stands for NULL too.
    pub folded: Vec<String>,
    /// The one that is written.
    pub first: Option<String>,
}

impl AllowedValues {
    pub fn has(&self, value: Option<&str>) -> bool {
        let value = value.unwrap_or_default().trim_matches(' ');
        self.folded
            .iter()
            .any(|allowed| allowed.eq_ignore_ascii_case(value))
    }
}

/// How a row says that it is active.
#[derive(Debug, PartialEq)]
pub enum Status {
    /// It has no column for that.
    Always,
    /// True, or a number that is not 0. NULL counts as active.
    Flag,
    Values {
        active: Box<AllowedValues>,
        inactive: Cell,
    },
}

impl Status {
    /// How a flag is spelled where the database takes text for one.
    pub const TRUE: [&str; 4] = ["true", "t", "yes", "y"];
    pub const FALSE: [&str; 4] = ["false", "f", "no", "n"];

    /// None for what is neither true nor false.
    pub fn is_active(&self, value: Option<&str>) -> Option<bool> {
        match (self, value.map(|text| text.trim().to_ascii_lowercase())) {
            (Self::Values { active, .. }, _) => Some(active.has(value)),
            (Self::Always, _) | (Self::Flag, None) => Some(true),
            (_, Some(text)) if Self::TRUE.contains(&&*text) => Some(true),
            (_, Some(text)) if Self::FALSE.contains(&&*text) => Some(false),
            (_, Some(text)) => text.parse::<f64>().ok().map(|number| number.trunc() != 0.0),
        }
    }
}

impl Layout {
    pub fn mapped(&self, field: LaborField) -> Option<&MappedField> {
        self.fields.iter().find(|mapped| mapped.field == field)
    }

    pub fn column(&self, field: LaborField) -> Option<&Column> {
        if field == LaborField::Key {
            Some(&self.key)
        } else {
            Some(&self.mapped(field)?.column)
        }
    }

    pub fn lookups(&self) -> impl Iterator<Item = (&MappedField, &LookupTable)> {
        self.fields
            .iter()
            .filter_map(|mapped| Some((mapped, mapped.lookup.as_ref()?)))
    }

    pub fn is_filtered_by(&self, column: &Column) -> bool {
        self.only.iter().any(|only| only.column == *column)
    }

    /// Whether it has rows that are no labors.
    pub fn has_other_rows(&self) -> bool {
        !self.only.is_empty() || self.template_key.is_some()
    }
}

/// A work column, found in the catalog.
#[derive(Clone, Debug)]
pub struct WorkSource {
    /// What plans call it.
    pub name: WorkColumn,
    pub table: Table,
    pub column: Column,
    /// The column of the labor table whose value it holds.
    pub target: Column,
    /// For a Labor ID with no foreign key behind it, which may be written in any case.
    pub is_loose: bool,
    /// Each column of the work table with the one of the labor table that it must agree with too,
    /// where an ID is unique only with them.
    pub scope: Vec<(Column, Column)>,
    pub copies: Vec<(Column, LaborField)>,
}

impl WorkSource {
    pub fn is_at(&self, table: &Table, column: &Column) -> bool {
        self.table.name == table.name && self.column == *column
    }

    /// The columns that a merge rewrites, and that its undo cannot work out again.
    pub fn saved(&self) -> Vec<&Column> {
        let mut saved: Vec<&Column> = self.copies.iter().map(|(column, _)| column).collect();
        if self.is_loose {
            saved.push(&self.column);
        }
        saved
    }

    /// Every column that a merge writes.
    pub fn written(&self) -> Vec<&Column> {
        let mut written = self.saved();
        written.push(&self.column);
        written
    }

    /// The columns that tell one of a Labor's rows from the others, before and after it moves.
    pub fn row_key(&self) -> Vec<&Column> {
        let written = self.written();
        let has_key = self.has_primary_key();
        self.table
            .columns
            .iter()
            .filter(|column| column.in_primary_key || !has_key)
            .filter(|column| !written.contains(column))
            .collect()
    }

    /// Without one, two rows can be alike in everything.
    pub fn has_primary_key(&self) -> bool {
        self.table
            .columns
            .iter()
            .any(|column| column.in_primary_key)
    }

    pub fn may_read(&self) -> bool {
        let mut needed = self.row_key();
        needed.extend(self.written());
        needed.extend(self.scope.iter().map(|(of_work, _)| of_work));
        !self.table.hides_rows && needed.iter().all(|column| column.may_read)
    }

    pub fn may_move(&self) -> bool {
        self.may_read() && self.written().iter().all(|column| column.may_update)
    }
}
