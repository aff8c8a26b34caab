//! The pairs of labors that look alike, and need no merge.

use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let table = Table::create()
            .table("distinct_pair")
            .col(text("database_key"))
            .col(big_integer("first_pk"))
            .col(big_integer("second_pk"))
            .col(text("first_labor_id"))
            .col(text("second_labor_id"))
            .primary_key(
                Index::create()
                    .col("database_key")
                    .col("first_pk")
                    .col("second_pk"),
            )
            .take();
        manager.create_table(table).await
    }
}
