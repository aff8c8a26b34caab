//! A maintenance system's own table: its map, and what an inspection finds.

use cynic::{Enum, InputObject, QueryFragment};

use super::{DatabaseEngine, DatabasePurpose, Notice, schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
pub enum DatabaseRights {
    Read,
    Link,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Enum)]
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

/// A database with all that its own page shows.
#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "Database")]
pub struct DatabaseSetup {
    pub key: String,
    pub name: String,
    pub purpose: DatabasePurpose,
    pub engine: Option<DatabaseEngine>,
    pub rights: DatabaseRights,
    pub table: Option<LaborTable>,
    pub work_columns: Option<Vec<String>>,
    pub copied_columns: Option<Vec<CopiedColumn>>,
    pub not_work: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct LaborTable {
    pub schema: Option<String>,
    pub name: String,
    pub columns: Vec<ColumnMap>,
    pub only: Option<Vec<RowFilter>>,
    pub template_key: Option<i32>,
    pub template_columns: Option<Vec<String>>,
    pub constants: Option<Vec<Constant>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct ColumnMap {
    pub field: LaborField,
    pub column: String,
    pub lookup: Option<Lookup>,
    pub active_values: Option<Vec<Option<String>>>,
    pub inactive_value: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Lookup {
    pub table: String,
    pub key: String,
    pub label: String,
    pub copies: Option<Vec<LookupCopy>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct LookupCopy {
    pub column: String,
    pub of: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct RowFilter {
    pub column: String,
    pub values: Vec<Option<String>>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Constant {
    pub column: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct CopiedColumn {
    pub beside: String,
    pub column: String,
    pub field: LaborField,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Inspection {
    pub proposal: Option<LaborTable>,
    pub problems: Vec<Notice>,
    pub ready: bool,
    pub script: String,
    pub tables: Vec<InspectedTable>,
    pub columns: Vec<InspectedColumn>,
    pub sample: Vec<SampleLabor>,
    pub references: Vec<InspectedReference>,
    pub suggested: SuggestedWork,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedTable {
    pub schema: Option<String>,
    pub name: String,
    pub columns: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedColumn {
    pub name: String,
    pub not_null: bool,
    pub never_copied: Option<String>,
    pub copied_by_default: bool,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SampleLabor {
    pub key: String,
    pub labor_id: String,
    pub name: String,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
    pub craft: Option<String>,
    pub repair_center: Option<String>,
    pub active: bool,
    pub user_guid: Option<String>,
    pub member_id: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct InspectedReference {
    pub name: String,
    pub holds: LaborField,
    pub beside: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct SuggestedWork {
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumn>,
    pub not_work: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct DatabaseCheck {
    pub operation: String,
    pub passed: Option<bool>,
    pub message: Option<String>,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Survey {
    pub all: i32,
    pub active: i32,
    pub without_email: i32,
    pub sharing_an_email: i32,
    pub repeating_an_id: i32,
    pub to_bring_over: i32,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct LaborChoice {
    pub field: LaborField,
    pub labels: Option<Vec<String>>,
    pub inherited: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LaborTableInput {
    pub schema: Option<String>,
    pub name: String,
    pub columns: Vec<ColumnMapInput>,
    pub only: Vec<RowFilterInput>,
    pub template_key: Option<i32>,
    pub template_columns: Option<Vec<String>>,
    pub constants: Vec<ConstantInput>,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ColumnMapInput {
    pub field: LaborField,
    pub column: String,
    pub lookup: Option<LookupInput>,
    pub active_values: Option<Vec<Option<String>>>,
    pub inactive_value: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LookupInput {
    pub table: String,
    pub key: String,
    pub label: String,
    pub copies: Vec<LookupCopyInput>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LookupCopyInput {
    pub column: String,
    pub of: String,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct RowFilterInput {
    pub column: String,
    pub values: Vec<Option<String>>,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct ConstantInput {
    pub column: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct CopiedColumnInput {
    pub beside: String,
    pub column: String,
    pub field: LaborField,
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct WorkInput {
    pub work_columns: Vec<String>,
    pub copied_columns: Vec<CopiedColumnInput>,
    pub not_work: Vec<String>,
}

impl From<LaborTable> for LaborTableInput {
    fn from(table: LaborTable) -> Self {
        let filter = |RowFilter { column, values }| RowFilterInput { column, values };
        let constant = |Constant { column, value }| ConstantInput { column, value };
        Self {
            schema: table.schema,
            name: table.name,
            columns: table.columns.into_iter().map(ColumnMapInput::from).collect(),
            only: table.only.into_iter().flatten().map(filter).collect(),
            template_key: table.template_key,
            template_columns: table.template_columns,
            constants: table.constants.into_iter().flatten().map(constant).collect(),
        }
    }
}

impl From<ColumnMap> for ColumnMapInput {
    fn from(ColumnMap { field, column, lookup, active_values, inactive_value }: ColumnMap) -> Self {
        let lookup = lookup.map(|Lookup { table, key, label, copies }| {
            let copies =
                copies.into_iter().flatten().map(|LookupCopy { column, of }| LookupCopyInput { column, of });
            LookupInput { table, key, label, copies: copies.collect() }
        });
        Self { field, column, lookup, active_values, inactive_value }
    }
}

impl From<SuggestedWork> for WorkInput {
    fn from(SuggestedWork { work_columns, copied_columns, not_work }: SuggestedWork) -> Self {
        let copied = |CopiedColumn { beside, column, field }| CopiedColumnInput { beside, column, field };
        Self { work_columns, copied_columns: copied_columns.into_iter().map(copied).collect(), not_work }
    }
}

impl DatabaseSetup {
    pub fn work(&self) -> WorkInput {
        WorkInput::from(SuggestedWork {
            work_columns: self.work_columns.clone().unwrap_or_default(),
            copied_columns: self.copied_columns.clone().unwrap_or_default(),
            not_work: self.not_work.clone().unwrap_or_default(),
        })
    }
}
