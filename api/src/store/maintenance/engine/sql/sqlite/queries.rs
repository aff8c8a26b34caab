//! The queries that read SQLite's catalog.

pub const TABLES: &str = "
    SELECT NULL, m.name, c.name
    FROM sqlite_master m
    JOIN pragma_table_info(m.name) c
    WHERE m.type = 'table'
        AND m.name NOT LIKE 'sqlite!_%' ESCAPE '!'
        AND m.sql NOT LIKE 'CREATE VIRTUAL%'
    ORDER BY m.name, c.cid";

/// The catalog does not say which columns an index on an expression uses, so its text is searched.
pub const COLUMNS: &str = r#"
    SELECT
        NULL AS schema_name,
        m.name AS table_name,
        m.name AS spelled,
        true AS needs_no_schema,
        m.type = 'view' AS is_view,
        EXISTS (
            SELECT 1 FROM sqlite_master g
            WHERE g.type = 'trigger' AND lower(g.tbl_name) = lower(m.name)
        ) AS has_triggers,
        false AS hides_rows,
        c.name AS name,
        c.type AS declared,
        lower(c.type) AS base_type,
        NULL AS cast_to,
        c."notnull" = 1 AS not_null,
        c.dflt_value IS NOT NULL OR c.pk = 1 AND NOT EXISTS (
            SELECT 1 FROM pragma_index_list(m.name) WHERE origin = 'pk'
        ) AS has_default,
        c.hidden > 1 AS is_computed,
        c.pk > 0 AS in_primary_key,
        c.pk = 1 OR EXISTS (
            SELECT 1 FROM pragma_index_list(m.name) i
            JOIN pragma_index_info(i.name) k
            WHERE k.seqno = 0 AND k.cid = c.cid
        ) AS is_indexed,
        (
            SELECT group_concat(id) FROM (
                SELECT 'key' AS id WHERE c.pk > 0
                UNION
                SELECT i.seq FROM pragma_index_list(m.name) i
                JOIN pragma_index_info(i.name) k
                LEFT JOIN sqlite_master x ON x.name = i.name
                WHERE i."unique" AND (
                    k.cid = c.cid
                    OR k.cid = -2 AND lower(substr(x.sql, instr(x.sql, '(')))
                        GLOB '*[^a-z0-9_]' || lower(c.name) || '[^a-z0-9_]*'
                )
            )
        ) AS unique_indexes,
        NULL AS target_schema,
        f."table" AS target_table,
        coalesce(
            f."to",
            (SELECT name FROM pragma_table_info(f."table") WHERE pk = f.seq + 1)
        ) AS target_column,
        NULL AS sequence,
        true AS may_draw,
        true AS may_read,
        true AS may_insert,
        true AS may_update
    FROM sqlite_master m
    JOIN pragma_table_xinfo(m.name) c
    LEFT JOIN pragma_foreign_key_list(m.name) f ON lower(f."from") = lower(c.name)
    WHERE m.type IN ('table', 'view')
        AND lower(m.name) IN (SELECT lower(value) FROM json_each($1))
        AND $2 IS NOT NULL
    GROUP BY m.name, c.cid
    ORDER BY m.name, c.cid"#;

pub const REFERENCES: &str = r#"
    SELECT
        CAST(f.id AS TEXT),
        $2,
        m.name,
        f."from",
        coalesce(f."to", (SELECT name FROM pragma_table_info($1) WHERE pk = f.seq + 1), '')
    FROM sqlite_master m
    JOIN pragma_foreign_key_list(m.name) f
    WHERE m.type = 'table' AND lower(f."table") = lower($1)"#;
