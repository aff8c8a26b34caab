//! The entities say what the migrations make: each table, column, key and foreign key.

use std::collections::BTreeSet;

use entity::{applications, directory, files, history, notifications, people, setup, sign_in};
use rules::LaborTable;
use sea_orm::{
    ColumnTrait, ColumnType, DbBackend, EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn,
    Schema,
    sea_query::{ForeignKeyAction, TableRef},
};

use crate::harness::*;

on_each_backend!(the_entities_are_the_tables_that_the_migrations_make);

/// One line for each fact, so that a failure shows only what differs.
type Facts = BTreeSet<String>;

async fn the_entities_are_the_tables_that_the_migrations_make(site: Site) {
    let registration = [
        declared(entity::user::Entity),
        declared(entity::external_login::Entity),
        declared(entity::user_container::Entity),
        declared(entity::user_container_resource::Entity),
        declared(applications::application::Entity),
        declared(applications::grant::Entity),
        declared(applications::last_choice::Entity),
        declared(applications::signing_key::Entity),
        declared(directory::activity::Entity),
        declared(directory::raised_case::Entity),
        declared(directory::scim_error::Entity),
        declared(directory::scim_member::Entity),
        declared(directory::scim_resource::Entity),
        declared(files::upload::Entity),
        declared(history::change::Entity),
        declared(history::change_party::Entity),
        declared(history::change_steps::Entity),
        declared(history::leftover::Entity),
        declared(notifications::delivery::Entity),
        declared(notifications::recipient::Entity),
        declared(people::distinct_pair::Entity),
        declared(people::erased_login::Entity),
        declared(people::withheld_database::Entity),
        declared(setup::api_token::Entity),
        declared(setup::entity_database::Entity),
        declared(setup::installation::Entity),
        declared(setup::provider::Entity),
        declared(setup::secret::Entity),
        declared(setup::settings::Entity),
        declared(sign_in::case::Entity),
        declared(sign_in::guess_count::Entity),
        declared(sign_in::log_entry::Entity),
        declared(sign_in::password::Entity),
        declared(sign_in::recovery_code::Entity),
        declared(sign_in::second_factor::Entity),
        declared(sign_in::session::Entity),
        declared(sign_in::sign_up_key::Entity),
        declared(sign_in::spent_attempt::Entity),
        declared(sign_in::ticket::Entity),
    ];
    let registration = registration.into_iter().flatten().collect();
    assert_same(&registration, &migrated(&site, "registration").await);
    assert_same(
        &declared(entity::labor::Entity),
        &migrated(&site, "prod").await,
    );
}

#[test]
fn the_default_table_map_is_the_labor_entity() {
    let map = LaborTable::own();
    let mapped = map
        .columns
        .iter()
        .map(|column| format!("{}.{}", map.name, column.column));
    let declared = entity::labor::Column::iter().map(|column| format!("labor.{}", column.as_str()));
    assert_same(&declared.collect(), &mapped.collect());
}

#[track_caller]
fn assert_same(declared: &Facts, found: &Facts) {
    let only_declared: Vec<_> = declared.difference(found).collect();
    let only_found: Vec<_> = found.difference(declared).collect();
    assert!(
        only_declared.is_empty() && only_found.is_empty(),
        "only in the entities: {only_declared:#?}\nnot in the entities: {only_found:#?}"
    );
}

fn declared<E: EntityTrait>(entity: E) -> Facts {
    let table = entity.table_name();
    let mut facts = Facts::new();
    for column in E::Column::iter() {
        let name = format!("{table}.{}", column.as_str());
        let definition = column.def();
        facts.insert(format!(
            "{name} is {}",
            kind_of(definition.get_column_type())
        ));
        if definition.is_null() {
            facts.insert(format!("{name} may be null"));
        }
        if definition.is_unique() {
            facts.insert(format!("{name} is unique"));
        }
        if E::PrimaryKey::from_column(column).is_some() {
            facts.insert(format!("{name} is in the key"));
        }
    }
    let statement = Schema::new(DbBackend::Sqlite).create_table_from_entity(entity);
    for key in statement.get_foreign_key_create_stmts() {
        let key = key.get_foreign_key();
        let Some(TableRef::Table(target, _)) = key.get_ref_table() else {
            panic!("{key:?} refers to no table");
        };
        let action = match key.get_on_delete() {
            Some(ForeignKeyAction::Cascade) => "CASCADE",
            _ => "NO ACTION",
        };
        for (from, to) in key.get_columns().iter().zip(key.get_ref_columns()) {
            facts.insert(format!(
                "{table}.{from} refers to {}.{to}, {action}",
                target.1
            ));
        }
    }
    facts
}

fn kind_of(declared: &ColumnType) -> &'static str {
    match declared {
        ColumnType::String(_) | ColumnType::Text => "text",
        ColumnType::BigInteger => "bigint",
        ColumnType::Boolean => "boolean",
        ColumnType::TimestampWithTimeZone => "timestamp with time zone",
        ColumnType::VarBinary(_) => "bytea",
        other => panic!("no table has had a {other:?} yet"),
    }
}

/// Without the migrators' own tables and the receipts, which no entity stands for.
async fn migrated(site: &Site, database: &str) -> Facts {
    let query = if site.is_on_postgres() {
        POSTGRES
    } else {
        SQLITE
    };
    let facts = site.select(database, query).await.into_iter();
    facts
        .filter(|fact| !fact.starts_with("laborlink_") && !fact.starts_with("sqlite_"))
        .collect()
}

const SQLITE: &str = "
    WITH tables AS (SELECT name FROM sqlite_master WHERE type = 'table'),
    columns AS (
        SELECT t.name || '.' || c.name AS name, lower(c.type) AS kind, c.\"notnull\", c.pk
        FROM tables t, pragma_table_info(t.name) c
    )
    SELECT name || ' is ' || CASE kind
        WHEN 'integer' THEN 'bigint'
        WHEN 'blob' THEN 'bytea'
        WHEN 'timestamp_with_timezone_text' THEN 'timestamp with time zone'
        ELSE kind
    END FROM columns
    UNION SELECT name || ' may be null' FROM columns WHERE NOT \"notnull\"
    UNION SELECT name || ' is in the key' FROM columns WHERE pk
    UNION SELECT t.name || '.' || min(c.name) || ' is unique'
        FROM tables t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
        WHERE i.origin = 'u' GROUP BY i.name HAVING count(*) = 1
    UNION SELECT format('%s.%s refers to %s.%s, %s', t.name, k.\"from\", k.\"table\", k.\"to\",
            k.on_delete)
        FROM tables t, pragma_foreign_key_list(t.name) k";

const POSTGRES: &str = "
    WITH columns AS (
        SELECT t.relname || '.' || c.attname AS name, c.*
        FROM pg_class t JOIN pg_attribute c ON c.attrelid = t.oid
        WHERE t.relnamespace = 'public'::regnamespace AND t.relkind = 'r'
            AND c.attnum > 0 AND NOT c.attisdropped
    ),
    constrained AS (
        SELECT c.name, k.*, k.confkey[array_position(k.conkey, c.attnum)] AS target
        FROM columns c JOIN pg_constraint k ON k.conrelid = c.attrelid AND c.attnum = ANY(k.conkey)
    )
    SELECT name || ' is ' || format_type(atttypid, NULL) FROM columns
    UNION SELECT name || ' may be null' FROM columns WHERE NOT attnotnull
    UNION SELECT name || ' is in the key' FROM constrained WHERE contype = 'p'
    UNION SELECT name || ' is unique' FROM constrained
        WHERE contype = 'u' AND cardinality(conkey) = 1
    UNION SELECT format('%s refers to %s, %s', k.name, c.name,
            CASE k.confdeltype WHEN 'c' THEN 'CASCADE' ELSE 'NO ACTION' END)
        FROM constrained k JOIN columns c ON c.attrelid = k.confrelid AND c.attnum = k.target";
