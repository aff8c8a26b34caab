//! The queries that read `pg_catalog`, which shows a role even the tables that it has no right to.

pub const TABLES: &str = "
    SELECT n.nspname::text, c.relname::text, a.attname::text
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
        AND NOT c.relispartition
        AND a.attnum > 0
        AND NOT a.attisdropped
        AND n.nspname !~ '^pg_'
        AND n.nspname <> 'information_schema'
    ORDER BY 1, 2, a.attnum";

/// Text is never cast to a type that has a length: that would cut it short in silence.
pub const COLUMNS: &str = r#"
    SELECT
        n.nspname::text AS schema_name,
        c.relname::text AS table_name,
        c.oid::regclass::text AS spelled,
        pg_table_is_visible(c.oid) AS needs_no_schema,
        c.relkind IN ('v', 'f') AS is_view,
        c.relhasrules OR c.relkind <> 'r' OR EXISTS (
            SELECT FROM pg_trigger g WHERE g.tgrelid = c.oid AND NOT g.tgisinternal
        ) AS has_triggers,
        row_security_active(c.oid) AS hides_rows,
        a.attname::text AS name,
        format_type(a.atttypid, a.atttypmod) AS declared,
        CASE
            WHEN b.typcategory = 'S' AND b.typname NOT IN ('varchar', 'bpchar') THEN 'text'
            ELSE format_type(b.oid, CASE t.typtype WHEN 'd' THEN t.typtypmod ELSE a.atttypmod END)
        END AS base_type,
        CASE WHEN b.typcategory <> 'S' THEN format_type(b.oid, -1) END AS cast_to,
        a.attnotnull OR t.typnotnull AS not_null,
        a.atthasdef OR a.attidentity <> '' AS has_default,
        a.attgenerated <> '' AS is_computed,
        EXISTS (
            SELECT FROM pg_index i
            WHERE i.indrelid = c.oid AND i.indisprimary AND a.attnum = ANY (i.indkey)
        ) AS in_primary_key,
        EXISTS (
            SELECT FROM pg_index i WHERE i.indrelid = c.oid AND i.indkey[0] = a.attnum
        ) AS is_indexed,
        (
            SELECT string_agg(i.indexrelid::text, ',') FROM pg_index i
            WHERE i.indrelid = c.oid AND i.indisunique AND (
                a.attnum = ANY (i.indkey[0:i.indnkeyatts - 1])
                OR i.indexprs::text LIKE '% :varattno ' || a.attnum || ' %'
            )
        ) AS unique_indexes,
        f.nspname::text AS target_schema,
        f.relname::text AS target_table,
        f.attname::text AS target_column,
        s.name AS sequence,
        coalesce(has_sequence_privilege(s.oid, 'USAGE, UPDATE'), true) AS may_draw,
        has_schema_privilege(n.oid, 'USAGE')
            AND has_column_privilege(c.oid, a.attnum, 'SELECT') AS may_read,
        has_column_privilege(c.oid, a.attnum, 'INSERT') AS may_insert,
        has_column_privilege(c.oid, a.attnum, 'UPDATE') AS may_update
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    JOIN pg_type t ON t.oid = a.atttypid
    JOIN pg_type b ON b.oid = CASE t.typtype WHEN 'd' THEN t.typbasetype ELSE t.oid END
    LEFT JOIN LATERAL (
        SELECT tn.nspname, tc.relname, ta.attname
        FROM pg_constraint k
        JOIN pg_class tc ON tc.oid = k.confrelid
        JOIN pg_namespace tn ON tn.oid = tc.relnamespace
        JOIN pg_attribute ta
            ON ta.attrelid = tc.oid AND ta.attnum = k.confkey[array_position(k.conkey, a.attnum)]
        WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conparentid = 0
        ORDER BY cardinality(k.conkey), k.oid
        LIMIT 1
    ) f ON true
    LEFT JOIN LATERAL (
        SELECT q.oid, format('%I.%I', qn.nspname, q.relname) AS name
        FROM pg_attrdef v
        JOIN pg_depend d ON d.classid = 'pg_attrdef'::regclass AND d.objid = v.oid
        JOIN pg_class q ON q.oid = d.refobjid AND q.relkind = 'S'
        JOIN pg_namespace qn ON qn.oid = q.relnamespace
        WHERE v.adrelid = c.oid AND v.adnum = a.attnum
        LIMIT 1
    ) s ON true
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
        AND n.nspname !~ '^pg_'
        AND n.nspname <> 'information_schema'
        AND lower(c.relname::text COLLATE "C")
            = ANY (ARRAY(SELECT lower(json_array_elements_text($1::json) COLLATE "C")))
        AND (
            lower(n.nspname::text COLLATE "C")
                = ANY (ARRAY(SELECT lower(json_array_elements_text($2::json) COLLATE "C")))
            OR pg_table_is_visible(c.oid)
        )
    ORDER BY 1, 2, a.attnum"#;

pub const REFERENCES: &str = "
    SELECT k.oid::text, n.nspname::text, c.relname::text, a.attname::text, ta.attname::text
    FROM pg_constraint k
    JOIN pg_class c ON c.oid = k.conrelid
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_class tc ON tc.oid = k.confrelid
    JOIN pg_namespace tn ON tn.oid = tc.relnamespace
    CROSS JOIN unnest(k.conkey, k.confkey) AS pair (own, target)
    JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = pair.own
    JOIN pg_attribute ta ON ta.attrelid = tc.oid AND ta.attnum = pair.target
    WHERE k.contype = 'f'
        AND k.conparentid = 0
        AND tc.relname = $1::name
        AND coalesce(tn.nspname = $2::name, pg_table_is_visible(tc.oid))";

/// The tables that the triggers on the table `$1` in the schema `$2` insert into under the caller's
/// own rights, as far as their source shows it. Each with its schema, if that is written.
pub const WRITTEN_BY_TRIGGERS: &str = r#"
    SELECT DISTINCT trim(BOTH '"' FROM found[1]), trim(BOTH '"' FROM found[2])
    FROM pg_trigger g
    JOIN pg_proc p ON p.oid = g.tgfoid
    JOIN pg_class c ON c.oid = g.tgrelid
    JOIN pg_namespace n ON n.oid = c.relnamespace
    CROSS JOIN regexp_matches(
        p.prosrc,
        'insert\s+into\s+(?:("[^"]+"|\w+)\.)?("[^"]+"|\w+)',
        'gi'
    ) AS found
    WHERE NOT p.prosecdef AND c.relname = $1::name AND n.nspname = $2::name"#;
