//! Between the schema's table map and that of the rules, in both directions.

use rules::model::table_map as map;

use super::{
    ColumnMap, Constant, CopiedColumn, LaborTable, Lookup, LookupCopy, RowFilter, convert_all,
};

impl From<LaborTable> for map::LaborTable {
    fn from(table: LaborTable) -> Self {
        Self {
            schema: table.schema,
            name: table.name,
            columns: convert_all(table.columns),
            only: convert_all(table.only.unwrap_or_default()),
            template_key: table.template_key,
            template_columns: table.template_columns,
            constants: convert_all(table.constants.unwrap_or_default()),
        }
    }
}

impl From<map::LaborTable> for LaborTable {
    fn from(table: map::LaborTable) -> Self {
        Self {
            schema: table.schema,
            name: table.name,
            columns: convert_all(table.columns),
            only: Some(convert_all(table.only)),
            template_key: table.template_key,
            template_columns: table.template_columns,
            constants: Some(convert_all(table.constants)),
        }
    }
}

impl From<ColumnMap> for map::ColumnMap {
    fn from(column: ColumnMap) -> Self {
        Self {
            field: column.field.into(),
            column: column.column,
            lookup: column.lookup.map(Into::into),
            active_values: column.active_values,
            inactive_value: column.inactive_value,
        }
    }
}

impl From<map::ColumnMap> for ColumnMap {
    fn from(column: map::ColumnMap) -> Self {
        Self {
            field: column.field.into(),
            column: column.column,
            lookup: column.lookup.map(Into::into),
            active_values: column.active_values,
            inactive_value: column.inactive_value,
        }
    }
}

impl From<Lookup> for map::Lookup {
    fn from(lookup: Lookup) -> Self {
        Self {
            table: lookup.table,
            key: lookup.key,
            label: lookup.label,
            copies: convert_all(lookup.copies.unwrap_or_default()),
        }
    }
}

impl From<map::Lookup> for Lookup {
    fn from(lookup: map::Lookup) -> Self {
        Self {
            table: lookup.table,
            key: lookup.key,
            label: lookup.label,
            copies: Some(convert_all(lookup.copies)),
        }
    }
}

impl From<LookupCopy> for map::LookupCopy {
    fn from(copy: LookupCopy) -> Self {
        Self {
            column: copy.column,
            of: copy.of,
        }
    }
}

impl From<map::LookupCopy> for LookupCopy {
    fn from(copy: map::LookupCopy) -> Self {
        Self {
            column: copy.column,
            of: copy.of,
        }
    }
}

impl From<RowFilter> for map::RowFilter {
    fn from(filter: RowFilter) -> Self {
        Self {
            column: filter.column,
            values: filter.values,
        }
    }
}

impl From<map::RowFilter> for RowFilter {
    fn from(filter: map::RowFilter) -> Self {
        Self {
            column: filter.column,
            values: filter.values,
        }
    }
}

impl From<Constant> for map::Constant {
    fn from(constant: Constant) -> Self {
        Self {
            column: constant.column,
            value: constant.value,
        }
    }
}

impl From<map::Constant> for Constant {
    fn from(constant: map::Constant) -> Self {
        Self {
            column: constant.column,
            value: constant.value,
        }
    }
}

impl From<CopiedColumn> for map::CopiedColumn {
    fn from(copied: CopiedColumn) -> Self {
        Self {
            beside: copied.beside,
            column: copied.column,
            field: copied.field.into(),
        }
    }
}

impl From<map::CopiedColumn> for CopiedColumn {
    fn from(copied: map::CopiedColumn) -> Self {
        Self {
            beside: copied.beside,
            column: copied.column,
            field: copied.field.into(),
        }
    }
}
