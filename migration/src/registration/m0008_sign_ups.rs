//! The sign-ups among the links, which every page of the admin UI counts.

use sea_orm_migration::prelude::*;

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let index = "CREATE INDEX awaiting_approval ON user_container_resource \
                     (database_key, member_id) WHERE labor_id IS NULL";
        manager.get_connection().execute_unprepared(index).await?;
        Ok(())
    }
}
