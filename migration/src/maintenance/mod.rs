//! An entity database.

// A released migration is never edited, not even in its layout.
#[rustfmt::skip]
mod adopt;
#[rustfmt::skip]
mod m0001_labor;

use sea_orm_migration::{prelude::*, sea_orm::DbBackend};

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(m0001_labor::Migration)]
    }

    fn migration_table_name() -> DynIden {
        "laborlink_migrations".into_iden()
    }
}

// A query uses an index on an expression only if it spells the expression the same way, so the
// two that are indexed are written once, here.

/// The column in ASCII lower case, whatever the database's locale.
pub fn folded(backend: DbBackend, column: &str) -> String {
    match backend {
        DbBackend::Postgres => format!(r#"lower({column} COLLATE "C")"#),
        _ => format!("lower({column})"),
    }
}

/// True for an email that SQL cannot compare: one with a character outside `!` to `~`.
pub fn unusual_email(backend: DbBackend) -> &'static str {
    match backend {
        DbBackend::Postgres => r#"(email COLLATE "C") ~ '[^!-~]'"#,
        _ => "email GLOB '*[^!-~]*'",
    }
}
