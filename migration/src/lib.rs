//! One migrator for the registration database, and one for every entity database.

pub mod maintenance;
pub mod registration;

pub use sea_orm_migration::MigratorTrait;
use sea_orm_migration::{
    prelude::*,
    sea_orm::{DatabaseTransaction, DbBackend},
};

/// Any number will do, as long as every instance takes the same.
const ADVISORY_LOCK: i64 = 0x004c_6162_6f72;

/// Brings a database up to date. On SQLite the transaction must already hold the write lock.
///
/// A [`DbErr::Migration`] holds a sentence for the administrator.
pub async fn upgrade<M: MigratorTrait>(transaction: &DatabaseTransaction) -> Result<(), DbErr> {
    if transaction.get_database_backend() == DbBackend::Postgres {
        // Another instance's upgrade is waited for, however long it takes. Another program's lock
        // is not.
        let take_lock = format!(
            "DO $$ DECLARE usual text := current_setting('lock_timeout'); BEGIN
                PERFORM set_config('lock_timeout', '0', true);
                PERFORM pg_advisory_xact_lock({ADVISORY_LOCK});
                PERFORM set_config('lock_timeout', usual, true);
            END $$"
        );
        transaction.execute_unprepared(&take_lock).await?;
    }

    let known = M::migrations();
    for applied in M::get_migration_models(transaction).await? {
        let version = applied.version;
        if !known.iter().any(|migration| migration.name() == version) {
            return Err(DbErr::Migration(format!(
                "It was written by a newer LaborLink: \
                 this one does not know the migration {version}. Upgrade LaborLink."
            )));
        }
    }
    M::up(transaction, None).await
}

/// Whether the database has had exactly this program's migrations. It only reads.
pub async fn is_current<M: MigratorTrait>(db: &impl ConnectionTrait) -> bool {
    let versions = Query::select()
        .column("version")
        .from(M::migration_table_name())
        .order_by("version", Order::Asc)
        .take();
    let Ok(rows) = db.query_all(&versions).await else {
        return false;
    };
    let applied = rows
        .iter()
        .map(|row| row.try_get_by_index::<String>(0).unwrap_or_default());
    let known = M::migrations();
    applied.eq(known.iter().map(|migration| migration.name().to_owned()))
}
