//! The sign-in log, second factors, tokens that expire, and what an erasure leaves.

use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("user_account", boolean("erased").default(false).take()),
            ("session", big_integer_null("sign_in_id")),
            ("password", timestamp_with_time_zone_null("rescue_until")),
            ("api_token", timestamp_with_time_zone_null("expires_at")),
            ("change", timestamp_with_time_zone_null("done_at")),
            ("change", big_integer("erased_steps").default(0).take()),
        ] {
            let add_column = Table::alter().table(table).add_column(column).take();
            manager.alter_table(add_column).await?;
        }

        for table in [sign_in(), second_factor(), recovery_code(), erased_login()] {
            manager.create_table(table).await?;
        }

        // One for each filter of the log, in the order of its pages.
        for index in [
            "sign_in_at ON sign_in (at, id)",
            "sign_in_member_id ON sign_in (member_id, at, id)",
            "sign_in_refused ON sign_in (at, id) WHERE refusal IS NOT NULL",
        ] {
            let db = manager.get_connection();
            db.execute_unprepared(&format!("CREATE INDEX {index}"))
                .await?;
        }
        Ok(())
    }
}

fn goes_with(table: &'static str) -> ForeignKeyCreateStatement {
    ForeignKey::create()
        .from_col("member_id")
        .to(table, "member_id")
        .on_delete(ForeignKeyAction::Cascade)
        .take()
}

fn sign_in() -> TableCreateStatement {
    Table::create()
        .table("sign_in")
        .col(big_pk_auto("id"))
        .col(timestamp_with_time_zone("at"))
        .col(big_integer_null("member_id"))
        .col(text_null("name"))
        .col(text_null("email"))
        .col(text_null("provider_key"))
        .col(text_null("address"))
        .col(text_null("client_id"))
        .col(text_null("database_key"))
        .col(text_null("refusal"))
        .col(text_null("case_reference"))
        .take()
}

fn second_factor() -> TableCreateStatement {
    Table::create()
        .table("second_factor")
        .col(big_integer("member_id").primary_key())
        .col(blob("sealed"))
        .col(big_integer("last_step"))
        .col(text("used_in"))
        .foreign_key(&mut goes_with("user_account"))
        .take()
}

fn recovery_code() -> TableCreateStatement {
    Table::create()
        .table("recovery_code")
        .col(big_integer("member_id"))
        .col(text("digest"))
        .col(text_null("used_in"))
        .primary_key(Index::create().col("member_id").col("digest"))
        .foreign_key(&mut goes_with("second_factor"))
        .take()
}

fn erased_login() -> TableCreateStatement {
    Table::create()
        .table("erased_login")
        .col(text("digest").primary_key())
        .col(big_integer("member_id"))
        .take()
}
