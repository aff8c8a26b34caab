//! Reading the catalog views. They show a login only the tables that it has some right to.

use super::{
    Parameters, Statement, joined, quoted_table,
    values::{BINARY, lower},
};
use crate::store::maintenance::engine::TableName;

/// The database user, its database, and whether the catalog shows it every table. Babelfish has no
/// VIEW DEFINITION, and shows every foreign key without it.
pub fn user() -> Statement {
    Statement::plain(
        "SELECT USER_NAME(), DB_NAME(), CASE
            WHEN EXISTS (
                SELECT 1 FROM sys.database_permissions p
                WHERE p.state = 'D' AND p.type IN ('VW', 'CL') AND p.class IN (1, 3) AND (
                    p.grantee_principal_id = DATABASE_PRINCIPAL_ID()
                    OR IS_MEMBER(USER_NAME(p.grantee_principal_id)) = 1
                )
            ) THEN 0
            WHEN HAS_PERMS_BY_NAME(QUOTENAME(DB_NAME()), 'DATABASE', 'VIEW DEFINITION') = 1 THEN 1
            WHEN SERVERPROPERTY('Babelfish') IS NOT NULL AND EXISTS (SELECT 1 FROM sys.tables) THEN 1
            ELSE 0
        END",
    )
}

/// The schema, table and name of every column.
pub fn all_columns() -> Statement {
    Statement::plain(format!(
        "SELECT s.name, o.name, c.name
        FROM sys.objects o
        JOIN sys.schemas s ON s.schema_id = o.schema_id
        JOIN sys.columns c ON c.object_id = o.object_id
        WHERE o.type IN ('U', 'V') AND o.is_ms_shipped = 0
        ORDER BY s.name {BINARY}, o.name {BINARY}, c.column_id"
    ))
}

/// The tables with these names, in any case and any schema.
pub fn tables(names: &[&str]) -> Statement {
    let mut parameters = Parameters::default();
    let names = joined(names.iter().map(|name| lower(&parameters.add(*name))));
    parameters.of(format!(
        "SELECT
            o.object_id,
            s.name AS schema_name,
            o.name,
            SCHEMA_NAME() AS default_schema,
            CASE WHEN o.type = 'V' THEN 1 ELSE 0 END AS is_view,
            CASE WHEN EXISTS (
                SELECT 1 FROM sys.triggers g WHERE g.parent_id = o.object_id AND g.is_disabled = 0
            ) THEN 1 ELSE 0 END AS has_triggers
        FROM sys.objects o
        JOIN sys.schemas s ON s.schema_id = o.schema_id
        WHERE o.type IN ('U', 'V') AND {name} IN ({names})",
        name = lower("o.name")
    ))
}

/// A masked column reads as `xxxx`, which an undo would then write. Only UPDATE and SELECT are
/// granted by column.
pub fn columns(tables: &[(i64, &TableName)]) -> Statement {
    let mut parameters = Parameters::default();
    let tables = joined(tables.iter().map(|(id, name)| {
        let id = parameters.add(*id);
        format!("({id}, {})", parameters.add(&*quoted_table(name)))
    }));
    parameters.of(format!(
        "SELECT
            c.object_id,
            c.column_id,
            c.name,
            COALESCE(TYPE_NAME(c.system_type_id), TYPE_NAME(c.user_type_id)) AS type_name,
            c.max_length,
            c.precision,
            c.scale,
            CAST(COLLATIONPROPERTY(c.collation_name, 'CodePage') AS int) AS code_page,
            c.is_nullable,
            c.is_identity,
            c.is_computed,
            c.generated_always_type,
            c.default_object_id,
            CASE
                WHEN c.is_masked = 1 AND HAS_PERMS_BY_NAME(QUOTENAME(DB_NAME()), 'DATABASE', 'UNMASK') = 0
                THEN 0
                ELSE HAS_PERMS_BY_NAME(t.name, 'OBJECT', 'SELECT', c.name, 'COLUMN')
            END AS may_read,
            HAS_PERMS_BY_NAME(t.name, 'OBJECT', 'INSERT') AS may_insert,
            HAS_PERMS_BY_NAME(t.name, 'OBJECT', 'UPDATE', c.name, 'COLUMN') AS may_update
        FROM (VALUES {tables}) t (id, name)
        JOIN sys.columns c ON c.object_id = t.id"
    ))
}

/// The columns that the tables' indexes are sorted by.
pub fn indexes(tables: &[i64]) -> Statement {
    let mut parameters = Parameters::default();
    let tables = parameters.list(tables);
    parameters.of(format!(
        "SELECT i.object_id, k.column_id, i.index_id, k.key_ordinal, i.is_unique, i.is_primary_key
        FROM sys.indexes i
        JOIN sys.index_columns k ON k.object_id = i.object_id AND k.index_id = i.index_id
        WHERE k.key_ordinal > 0 AND i.is_disabled = 0 AND i.object_id IN ({tables})
        ORDER BY i.index_id"
    ))
}

/// What the tables' foreign keys point at, those of one column first.
pub fn targets(tables: &[i64]) -> Statement {
    let mut parameters = Parameters::default();
    let tables = parameters.list(tables);
    parameters.of(format!(
        "SELECT
            f.parent_object_id,
            f.parent_column_id,
            SCHEMA_NAME(o.schema_id) AS schema_name,
            o.name,
            t.name AS column_name
        FROM sys.foreign_key_columns f
        JOIN sys.columns t
            ON t.object_id = f.referenced_object_id AND t.column_id = f.referenced_column_id
        JOIN sys.tables o ON o.object_id = f.referenced_object_id
        WHERE f.parent_object_id IN ({tables})
        ORDER BY COUNT(*) OVER (PARTITION BY f.constraint_object_id), f.constraint_object_id"
    ))
}

/// The foreign keys that point at this table. What is hidden of one has no name.
pub fn references(table: &TableName) -> Statement {
    let mut parameters = Parameters::default();
    let schema = parameters.add(table.schema.as_deref().unwrap_or_default());
    let name = parameters.add(&*table.name);
    parameters.of(format!(
        "SELECT
            f.constraint_object_id,
            SCHEMA_NAME(o.schema_id) AS schema_name,
            o.name,
            c.name AS column_name,
            t.name AS target
        FROM sys.foreign_key_columns f
        JOIN sys.tables r ON r.object_id = f.referenced_object_id
        LEFT JOIN sys.columns c
            ON c.object_id = f.parent_object_id AND c.column_id = f.parent_column_id
        LEFT JOIN sys.columns t
            ON t.object_id = f.referenced_object_id AND t.column_id = f.referenced_column_id
        LEFT JOIN sys.tables o ON o.object_id = f.parent_object_id
        WHERE SCHEMA_NAME(r.schema_id) = {schema} AND r.name = {name}"
    ))
}

/// The tables of which row-level security hides rows.
pub fn filtered_tables() -> Statement {
    Statement::plain(
        "IF OBJECT_ID('sys.security_predicates') IS NOT NULL
            SELECT p.target_object_id
            FROM sys.security_predicates p
            JOIN sys.security_policies s ON s.object_id = p.object_id
            WHERE s.is_enabled = 1 AND p.predicate_type_desc = 'FILTER'",
    )
}
