//! The map of a maintenance system's own table, as it is read and as it is sent.

use cynic::{Enum, InputObject, QueryFragment};

use super::inspection::SuggestedWork;
use crate::api::schema;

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

impl From<LaborTable> for LaborTableInput {
    fn from(table: LaborTable) -> Self {
        let filter = |RowFilter { column, values }| RowFilterInput { column, values };
        let constant = |Constant { column, value }| ConstantInput { column, value };
        Self {
            schema: table.schema,
            name: table.name,
            columns: table
                .columns
                .into_iter()
                .map(ColumnMapInput::from)
                .collect(),
            only: table.only.into_iter().flatten().map(filter).collect(),
            template_key: table.template_key,
            template_columns: table.template_columns,
            constants: table
                .constants
                .into_iter()
                .flatten()
                .map(constant)
                .collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, InputObject)]
pub struct ColumnMapInput {
    pub field: LaborField,
    pub column: String,
    pub lookup: Option<LookupInput>,
    pub active_values: Option<Vec<Option<String>>>,
    pub inactive_value: Option<String>,
}

impl From<ColumnMap> for ColumnMapInput {
    fn from(map: ColumnMap) -> Self {
        Self {
            field: map.field,
            column: map.column,
            lookup: map.lookup.map(LookupInput::from),
            active_values: map.active_values,
            inactive_value: map.inactive_value,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, InputObject)]
pub struct LookupInput {
    pub table: String,
    pub key: String,
    pub label: String,
    pub copies: Vec<LookupCopyInput>,
}

impl From<Lookup> for LookupInput {
    fn from(lookup: Lookup) -> Self {
        let copy = |LookupCopy { column, of }| LookupCopyInput { column, of };
        Self {
            table: lookup.table,
            key: lookup.key,
            label: lookup.label,
            copies: lookup.copies.into_iter().flatten().map(copy).collect(),
        }
    }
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

impl From<SuggestedWork> for WorkInput {
    fn from(work: SuggestedWork) -> Self {
        let copied = |own: CopiedColumn| CopiedColumnInput {
            beside: own.beside,
            column: own.column,
            field: own.field,
        };
        Self {
            work_columns: work.work_columns,
            copied_columns: work.copied_columns.into_iter().map(copied).collect(),
            not_work: work.not_work,
        }
    }
}
