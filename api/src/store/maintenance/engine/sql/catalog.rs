//! Reading a catalog. Each engine has the three queries in its own words.

use sea_orm::{ConnectionTrait, FromQueryResult, Value};

use super::{
    super::{
        Column, EngineResult, Kind, ListedTable, Reference, Sequence, Table, TableName, Target,
    },
    Dialect, Sql, postgres, sqlite,
};

pub struct Queries {
    /// The schema, table and name of every column.
    pub tables: &'static str,
    /// A [`CatalogRow`] for each column of the tables in the JSON list `$1`, whose schemas are in
    /// `$2`.
    pub columns: &'static str,
    /// The ID, schema, table, column and target of each foreign key to the table `$1` in the schema
    /// `$2`.
    pub references: &'static str,
    /// The kind and the length of a column.
    pub type_of: fn(&CatalogRow) -> (Kind, Option<usize>),
}

#[derive(FromQueryResult)]
pub struct CatalogRow {
    schema_name: Option<String>,
    table_name: String,
    spelled: String,
    needs_no_schema: bool,
    is_view: bool,
    has_triggers: bool,
    hides_rows: bool,
    name: String,
    pub declared: String,
    /// The type under a domain, with its length or precision.
    pub base_type: String,
    cast_to: Option<String>,
    not_null: bool,
    has_default: bool,
    is_computed: bool,
    in_primary_key: bool,
    is_indexed: bool,
    /// Separated by commas.
    unique_indexes: Option<String>,
    target_schema: Option<String>,
    target_table: Option<String>,
    target_column: Option<String>,
    sequence: Option<String>,
    may_draw: bool,
    may_read: bool,
    may_insert: bool,
    may_update: bool,
}

impl CatalogRow {
    /// The numbers in the brackets of its type, as in `numeric(10,0)`.
    pub fn sizes(&self) -> Vec<usize> {
        let inside = self.base_type.split(['(', ')']).nth(1).unwrap_or_default();
        inside
            .split(',')
            .filter_map(|size| size.trim().parse().ok())
            .collect()
    }
}

fn queries(sql: &Sql) -> &'static Queries {
    if sql.dialect == Dialect::Sqlite {
        &sqlite::QUERIES
    } else {
        &postgres::QUERIES
    }
}

pub async fn tables(sql: &Sql) -> EngineResult<Vec<ListedTable>> {
    let statement = sql.db.statement(queries(sql).tables, []);
    let rows: Vec<(Option<String>, String, String)> = sql.db.rows(statement).await?;
    let columns = rows
        .into_iter()
        .map(|(schema, name, column)| (TableName { schema, name }, column));
    Ok(ListedTable::from_columns(columns))
}

pub async fn describe(sql: &Sql, names: &[TableName]) -> EngineResult<Vec<Table>> {
    if names.is_empty() {
        return Ok(Vec::new());
    }
    let table_names: serde_json::Value = names.iter().map(|name| name.name.as_str()).collect();
    let schemas: serde_json::Value = names
        .iter()
        .filter_map(|name| name.schema.as_deref())
        .collect();
    let parameters: [Value; 2] = [table_names.to_string().into(), schemas.to_string().into()];
    let statement = sql.db.statement(queries(sql).columns, parameters);

    let mut tables = Vec::<Table>::new();
    for row in sql.db.query_all_raw(statement).await? {
        let found = CatalogRow::from_query_result(&row, "")?;
        let name = TableName::new(found.schema_name.as_deref(), &found.table_name);
        if tables.last().is_none_or(|table| table.name != name) {
            tables.push(Table {
                name,
                spelled: found.spelled.clone(),
                needs_no_schema: found.needs_no_schema,
                is_view: found.is_view,
                has_triggers: found.has_triggers,
                hides_rows: found.hides_rows,
                columns: Vec::new(),
            });
        }
        if let Some(table) = tables.last_mut() {
            table.columns.push(column(queries(sql), found));
        }
    }
    Ok(tables)
}

fn column(queries: &Queries, found: CatalogRow) -> Column {
    let (kind, length) = (queries.type_of)(&found);
    let refers_to = match (found.target_table, found.target_column) {
        (Some(name), Some(column)) => {
            let schema = found.target_schema;
            let table = TableName { schema, name };
            Some(Target { table, column })
        }
        _ => None,
    };
    let unique_indexes = match &found.unique_indexes {
        Some(list) => list.split(',').map(str::to_owned).collect(),
        None => Vec::new(),
    };
    let may_draw = found.may_draw;
    Column {
        name: found.name,
        kind,
        declared: found.declared,
        cast: found.cast_to,
        length,
        code_page: None,
        not_null: found.not_null,
        has_default: found.has_default,
        is_computed: found.is_computed,
        in_primary_key: found.in_primary_key,
        is_indexed: found.is_indexed,
        unique_indexes,
        refers_to,
        sequence: found.sequence.map(|name| Sequence { name, may_draw }),
        may_read: found.may_read,
        may_insert: found.may_insert,
        may_update: found.may_update,
    }
}

pub async fn references(sql: &Sql, table: &Table) -> EngineResult<Vec<Reference>> {
    let TableName { schema, name } = table.name.clone();
    let parameters: [Value; 2] = [name.into(), schema.into()];
    let statement = sql.db.statement(queries(sql).references, parameters);
    let rows: Vec<(String, Option<String>, String, String, String)> =
        sql.db.rows(statement).await?;

    let reference = |(key, schema, name, column, target)| Reference {
        key,
        table: TableName { schema, name },
        column,
        target,
    };
    Ok(rows.into_iter().map(reference).collect())
}
