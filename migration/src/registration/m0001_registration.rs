use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for table in [config(), people(), credentials(), records(), applications(), outbox()].concat() {
            manager.create_table(table).await?;
        }
        for (table, column) in [
            ("user_account", "email_key"),
            ("user_account", "role"),
            ("external_login", "member_id"),
            ("session", "member_id"),
            ("application_grant", "session_digest"),
            ("delivery", "due_at"),
            ("change", "state"),
            ("change", "undoes"),
        ] {
            let index = Index::create().name(format!("{table}_{column}")).table(table).col(column).take();
            manager.create_index(index).await?;
        }
        let first_row =
            "INSERT INTO installation (id, revision, config_revision, next_member_id) VALUES (1, 0, 0, 1)";
        manager.get_connection().execute_unprepared(first_row).await?;
        Ok(())
    }
}

fn config() -> Vec<TableCreateStatement> {
    vec![
        table("installation")
            .col(big_integer("id").primary_key().check(Expr::col("id").eq(1)))
            .col(big_integer("revision"))
            .col(big_integer("config_revision"))
            .col(big_integer("next_member_id"))
            .col(text_null("public_url"))
            .take(),
        table("settings")
            .col(big_integer("id").primary_key().check(Expr::col("id").eq(1)))
            .col(text("definition"))
            .take(),
        table("provider").col(text("key").primary_key()).col(text("definition")).take(),
        table("entity_database").col(text("key").primary_key()).col(text("definition")).take(),
        table("secret").col(text("name").primary_key()).col(blob("sealed")).take(),
    ]
}

fn people() -> Vec<TableCreateStatement> {
    vec![
        table("user_account")
            .col(big_integer("member_id").primary_key())
            .col(text("user_guid").unique_key())
            .col(text("name"))
            .col(text_null("email"))
            .col(text_null("email_key"))
            .col(boolean("active"))
            .col(text_null("role").check(Expr::col("role").is_in(["ADMIN", "SUPPORT", "VIEWER"])))
            .col(text_null("moved_to"))
            .col(timestamp_with_time_zone_null("last_sign_in_at"))
            .take(),
        table("external_login")
            .col(text("provider"))
            .col(text("subject_digest"))
            .col(text("subject_key"))
            .col(text("subject"))
            .col(big_integer("member_id"))
            .col(timestamp_with_time_zone_null("last_sign_in_at"))
            .primary_key(Index::create().col("provider").col("subject_digest"))
            .foreign_key(ForeignKey::create().from_col("provider").to("provider", "key"))
            .foreign_key(&mut to_user())
            .take(),
        table("user_container")
            .col(big_integer("member_id"))
            .col(text("database_key"))
            .primary_key(Index::create().col("member_id").col("database_key"))
            .foreign_key(ForeignKey::create().from_col("database_key").to("entity_database", "key"))
            .foreign_key(&mut to_user())
            .take(),
        table("user_container_resource")
            .col(big_integer("member_id"))
            .col(text("database_key"))
            .col(big_integer_null("labor_pk"))
            .col(text_null("labor_id"))
            .check(Expr::col("labor_pk").is_null().or(Expr::col("labor_id").is_not_null()))
            .primary_key(Index::create().col("member_id").col("database_key"))
            .index(Index::create().name("one_user_for_a_labor").unique().col("database_key").col("labor_pk"))
            .foreign_key(
                ForeignKey::create()
                    .from_col("member_id")
                    .from_col("database_key")
                    .to("user_container", ("member_id", "database_key"))
                    .on_delete(ForeignKeyAction::Cascade),
            )
            .take(),
    ]
}

fn credentials() -> Vec<TableCreateStatement> {
    let ends_with_the_user = || ends_with("member_id", "user_account", "member_id");
    vec![
        table("password")
            .col(big_integer("member_id").primary_key())
            .col(text("email_key").unique_key())
            .col(text("hash"))
            .foreign_key(&mut ends_with_the_user())
            .take(),
        table("session")
            .col(text("digest").primary_key())
            .col(big_integer("member_id"))
            .col(text_null("provider"))
            .col(text_null("subject_digest"))
            .col(timestamp_with_time_zone("expires_at"))
            .foreign_key(&mut ends_with_the_user())
            .take(),
        table("ticket")
            .col(text("digest").primary_key())
            .col(text("purpose"))
            .col(big_integer_null("member_id"))
            .col(timestamp_with_time_zone("expires_at"))
            .foreign_key(&mut ends_with_the_user())
            .take(),
        table("api_token")
            .col(serial("id"))
            .col(text("digest").unique_key())
            .col(text("name"))
            .col(text("role"))
            .col(timestamp_with_time_zone("created_at"))
            .col(text("created_by"))
            .col(timestamp_with_time_zone_null("last_used_at"))
            .col(timestamp_with_time_zone_null("revoked_at"))
            .take(),
        table("sign_in_attempt")
            .col(text("state_digest").primary_key())
            .col(text("browser_digest"))
            .col(text("provider"))
            .col(text("nonce"))
            .col(text("verifier"))
            .col(text_null("next"))
            .col(boolean("is_test"))
            .col(timestamp_with_time_zone("expires_at"))
            .take(),
        table("guess_count")
            .col(text("digest").primary_key())
            .col(big_integer("guesses"))
            .col(timestamp_with_time_zone("expires_at"))
            .take(),
    ]
}

fn records() -> Vec<TableCreateStatement> {
    let to_change = || ForeignKey::create().from_col("change_id").to("change", "id").take();
    vec![
        table("change")
            .col(serial("id"))
            .col(text("uid").unique_key())
            .col(text("state").check(Expr::col("state").is_in(["PENDING", "DONE", "ABSENT"])))
            .col(timestamp_with_time_zone("at"))
            .col(text("actor_name"))
            .col(big_integer_null("actor_member_id"))
            .col(text_null("reason"))
            .col(text("plan"))
            .col(big_integer("step_count"))
            .col(big_integer_null("undoes"))
            .take(),
        table("change_steps")
            .col(big_integer("change_id"))
            .col(big_integer("chunk"))
            .col(text("steps"))
            .primary_key(Index::create().col("change_id").col("chunk"))
            .foreign_key(&mut to_change())
            .take(),
        table("change_party")
            .col(text("party"))
            .col(big_integer("change_id"))
            .primary_key(Index::create().col("party").col("change_id"))
            .foreign_key(&mut to_change())
            .take(),
        table("support_case")
            .col(serial("id"))
            .col(text("reference").unique_key())
            .col(text_null("open_key").unique_key())
            .col(text("code"))
            .col(text("message"))
            .col(text("evidence"))
            .col(text("who"))
            .col(big_integer("attempts"))
            .col(timestamp_with_time_zone("opened_at"))
            .col(timestamp_with_time_zone("last_attempt_at"))
            .col(timestamp_with_time_zone_null("closed_at"))
            .col(text_null("closed_by"))
            .col(text_null("note"))
            .take(),
        table("upload")
            .col(text("id").primary_key())
            .col(text("name"))
            .col(blob("content"))
            .col(timestamp_with_time_zone("expires_at"))
            .take(),
    ]
}

fn applications() -> Vec<TableCreateStatement> {
    vec![
        table("application").col(text("key").primary_key()).col(text("definition")).take(),
        table("application_grant")
            .col(text("id").primary_key())
            .col(text("session_digest"))
            .col(text("client_id"))
            .col(text("database_key"))
            .col(text("secret_digest"))
            .col(text_null("code_terms"))
            .foreign_key(&mut ends_with("session_digest", "session", "digest"))
            .foreign_key(&mut ends_with("client_id", "application", "key"))
            .take(),
        table("last_choice")
            .col(big_integer("member_id"))
            .col(text("client_id"))
            .col(text("database_key"))
            .primary_key(Index::create().col("member_id").col("client_id"))
            .foreign_key(&mut ends_with("member_id", "user_account", "member_id"))
            .take(),
        table("signing_key")
            .col(text("id").primary_key())
            .col(blob("sealed"))
            .col(text("jwk"))
            .col(timestamp_with_time_zone_null("expires_at"))
            .take(),
        table("sign_up_key")
            .col(text("database_key").primary_key())
            .col(text("digest").unique_key())
            .foreign_key(&mut ends_with("database_key", "entity_database", "key"))
            .take(),
    ]
}

fn outbox() -> Vec<TableCreateStatement> {
    vec![
        table("recipient")
            .col(serial("id"))
            .col(text("address"))
            .col(blob_null("sealed"))
            .col(boolean("cases"))
            .col(boolean("sign_ups"))
            .col(boolean("mappings"))
            .take(),
        table("delivery")
            .col(serial("id"))
            .col(big_integer_null("recipient_id"))
            .col(text("address"))
            .col(text("uid"))
            .col(text("event"))
            .col(timestamp_with_time_zone("created_at"))
            .col(big_integer("attempts"))
            .col(timestamp_with_time_zone_null("due_at"))
            .col(text_null("last_error"))
            .col(timestamp_with_time_zone("expires_at"))
            .foreign_key(&mut ends_with("recipient_id", "recipient", "id"))
            .take(),
    ]
}

fn ends_with(column: &'static str, table: &'static str, key: &'static str) -> ForeignKeyCreateStatement {
    ForeignKey::create().from_col(column).to(table, key).on_delete(ForeignKeyAction::Cascade).take()
}

fn table(name: &'static str) -> TableCreateStatement {
    Table::create().table(name).take()
}

fn serial(name: &'static str) -> ColumnDef {
    big_integer(name).auto_increment().primary_key().take()
}

fn to_user() -> ForeignKeyCreateStatement {
    ForeignKey::create().from_col("member_id").to("user_account", "member_id").take()
}
