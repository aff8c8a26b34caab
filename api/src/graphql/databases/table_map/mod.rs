//! A table map, as it is given and as it is read back.

mod convert;

use async_graphql::{Enum, InputObject, SimpleObject};

/// What LaborLink may do in an entity database. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Rights")]
pub enum DatabaseRights {
    /// Match, link and simulate. Nothing is ever written there.
    Read,
    /// Also write the GUID and Member ID columns.
    Link,
    /// Also create, edit and merge labors.
    Write,
}

/// What a column of a labor table can hold.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::LaborField")]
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
    /// Text, or the key of a lookup table.
    Craft,
    /// Text, or the key of a lookup table.
    RepairCenter,
    /// A boolean, a number, a word, or a date that is NULL. Without it every row is active.
    Active,
    /// The GUID of the row's User, as text or a uuid.
    UserGuid,
    /// The Member ID of the row's User, as an integer.
    MemberId,
}

/// Where a maintenance system keeps its labors. Names are found in any case, and are never SQL.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "LaborTableInput")]
pub struct LaborTable {
    /// Where its lookup, work and receipt tables are too. Left out: the role's own search path.
    schema: Option<String>,
    /// The table.
    name: String,
    /// A column for the key, for some name, and for any other field.
    columns: Vec<ColumnMap>,
    /// A row is a Labor only if it passes all of these.
    only: Option<Vec<RowFilter>>,
    /// The key of the row that a new Labor is copied from. That row is no Labor itself.
    template_key: Option<i64>,
    /// The columns to copy from it. If left out, the NOT NULL ones and foreign keys that are safe to copy.
    template_columns: Option<Vec<String>>,
    /// What every new row gets.
    constants: Option<Vec<Constant>>,
}

/// The column that holds one field.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "ColumnMapInput")]
struct ColumnMap {
    /// Each at most once.
    field: LaborField,
    /// Its name.
    column: String,
    /// The column holds the key of a row in another table.
    lookup: Option<Lookup>,
    /// For ACTIVE where it is no boolean: the values that mean active, a null among them for NULL. The first is
    /// written.
    active_values: Option<Vec<Option<String>>>,
    /// What is written to deactivate. For a date that is NULL while active, the time now if left out.
    inactive_value: Option<String>,
}

/// A table of crafts or sites, whose rows are read and written by their labels.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "LookupInput")]
struct Lookup {
    /// In the map's schema.
    table: String,
    /// Its column that the labor table refers to.
    key: String,
    /// Its column that people read.
    label: String,
    /// Columns that are written along with the key.
    copies: Option<Vec<LookupCopy>>,
}

/// The labor table's `column` holds a copy of the lookup table's `of`.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "LookupCopyInput")]
struct LookupCopy {
    /// Of the labor table.
    column: String,
    /// Of the lookup table.
    of: String,
}

/// Keeps out the rows that are no labors.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "RowFilterInput")]
struct RowFilter {
    /// Of the labor table.
    column: String,
    /// What a Labor may have there, whatever its case, with a null for NULL. A new row gets the first.
    values: Vec<Option<String>>,
}

/// A value for every new row.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "ConstantInput")]
struct Constant {
    /// Of the labor table.
    column: String,
    /// The database converts it to the column's type.
    value: String,
}

/// Beside a work column, another holds a copy of the Labor's field. A merge rewrites it.
#[derive(InputObject, SimpleObject)]
#[graphql(input_name = "CopiedColumnInput")]
pub struct CopiedColumn {
    /// The work column, as `table.column`.
    beside: String,
    /// In the same table.
    column: String,
    /// What it is a copy of.
    field: LaborField,
}

pub fn convert_all<T, U: From<T>>(items: Vec<T>) -> Vec<U> {
    items.into_iter().map(U::from).collect()
}
