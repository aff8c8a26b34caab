use sea_orm_migration::{prelude::*, schema::*};

use super::{adopt, folded, unusual_email};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        if !adopt::is_there(manager).await? {
            manager.create_table(labor()).await?;
        }
        let mut receipt = Table::create();
        receipt.table("laborlink_receipt").col(text("id").primary_key()).col(text("outcome"));
        manager.create_table(receipt).await?;

        let backend = manager.get_database_backend();
        for index in [
            format!("CREATE UNIQUE INDEX laborlink_labor_id ON labor ({})", folded(backend, "labor_id")),
            format!("CREATE INDEX laborlink_email ON labor ({})", folded(backend, "email")),
            format!(
                "CREATE INDEX laborlink_unusual_email ON labor (labor_pk) WHERE {}",
                unusual_email(backend)
            ),
        ] {
            manager.get_connection().execute_unprepared(&index).await?;
        }
        Ok(())
    }
}

fn labor() -> TableCreateStatement {
    Table::create()
        .table("labor")
        .col(big_integer("labor_pk").auto_increment().primary_key())
        .col(text("labor_id"))
        .col(text("name"))
        .col(text_null("email"))
        .col(text_null("phone"))
        .col(text_null("job_title"))
        .col(text_null("craft"))
        .col(text_null("repair_center"))
        .col(boolean("active").default(true))
        .col(text_null("user_guid"))
        .col(big_integer_null("member_id"))
        .take()
}
