use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let add_column = Table::alter()
            .table("user_container_resource")
            .add_column(text_null("seen_guid"))
            .take();
        manager.alter_table(add_column).await
    }
}
