//! The registration database.

// A released migration is never edited, not even in its layout.
#[rustfmt::skip]
mod m0001_registration;
mod m0002_seen_guid;
mod m0003_journal;
mod m0004_sessions;
mod m0005_distinct_pairs;
mod m0006_directories;
mod m0007_audit;
mod m0008_sign_ups;

use sea_orm_migration::prelude::*;

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(m0001_registration::Migration),
            Box::new(m0002_seen_guid::Migration),
            Box::new(m0003_journal::Migration),
            Box::new(m0004_sessions::Migration),
            Box::new(m0005_distinct_pairs::Migration),
            Box::new(m0006_directories::Migration),
            Box::new(m0007_audit::Migration),
            Box::new(m0008_sign_ups::Migration),
        ]
    }

    fn migration_table_name() -> DynIden {
        "laborlink_registration_migrations".into_iden()
    }
}
