//! When a session began and was last used, and what its provider said.

use sea_orm_migration::{prelude::*, schema::*, sea_orm::DbBackend};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        // A column that cannot be NULL is added only with a default. Every row gets its own below.
        let time = |name: &'static str| {
            let mut column = timestamp_with_time_zone(name);
            column.default("1970-01-01T00:00:00+00:00").take()
        };
        for (table, column) in [
            ("session", time("started_at")),
            ("session", time("last_used_at")),
            ("session", timestamp_with_time_zone_null("authenticated_at")),
            ("session", blob_null("provider_token")),
            ("application_grant", time("auth_time")),
        ] {
            let add_column = Table::alter().table(table).add_column(column).take();
            manager.alter_table(add_column).await?;
        }

        // The sessions that are there all last twelve hours.
        let started_at = match manager.get_database_backend() {
            DbBackend::Postgres => "expires_at - interval '12 hours'",
            _ => "strftime('%Y-%m-%dT%H:%M:%f+00:00', expires_at, '-12 hours')",
        };
        for statement in [
            &format!("UPDATE session SET started_at = {started_at}"),
            "UPDATE session SET last_used_at = started_at, authenticated_at = started_at",
            "UPDATE application_grant \
             SET auth_time = (SELECT started_at FROM session WHERE digest = session_digest)",
        ] {
            let db = manager.get_connection();
            db.execute_unprepared(statement).await?;
        }
        Ok(())
    }
}
