//! End dates, suspended links, what was given or taken by hand, and what directories have said.

mod by_hand;

use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let flag = |name: &'static str| boolean(name).default(false).take();
        for (table, column) in [
            ("user_account", timestamp_with_time_zone_null("ends_at")),
            ("user_account", text_null("departure")),
            ("user_container_resource", flag("suspended")),
            ("user_container_resource", flag("by_hand")),
        ] {
            let add_column = Table::alter().table(table).add_column(column).take();
            manager.alter_table(add_column).await?;
        }

        for table in [
            withheld_database(),
            activity(),
            raised_case(),
            scim_error(),
            scim_resource(),
            scim_member(),
        ] {
            manager.create_table(table).await?;
        }
        for (table, column) in [
            ("scim_resource", "name_key"),
            ("scim_resource", "external_key"),
            ("scim_resource", "due_at"),
            ("scim_resource", "took_access_at"),
            ("scim_member", "group_number"),
            ("scim_member", "member"),
        ] {
            let name = format!("{table}_{column}");
            let index = Index::create().name(name).table(table).col(column).take();
            manager.create_index(index).await?;
        }

        by_hand::read_from_history(manager.get_connection()).await
    }
}

fn goes_with(
    column: &'static str,
    table: &'static str,
    key: &'static str,
) -> ForeignKeyCreateStatement {
    ForeignKey::create()
        .from_col(column)
        .to(table, key)
        .on_delete(ForeignKeyAction::Cascade)
        .take()
}

fn of_a_provider(name: &'static str) -> TableCreateStatement {
    Table::create()
        .table(name)
        .col(text("provider_key"))
        .foreign_key(&mut goes_with("provider_key", "provider", "key"))
        .take()
}

fn withheld_database() -> TableCreateStatement {
    Table::create()
        .table("withheld_database")
        .col(big_integer("member_id"))
        .col(text("database_key"))
        .primary_key(Index::create().col("member_id").col("database_key"))
        .foreign_key(&mut goes_with("member_id", "user_account", "member_id"))
        .foreign_key(&mut goes_with("database_key", "entity_database", "key"))
        .take()
}

fn activity() -> TableCreateStatement {
    of_a_provider("directory_activity")
        .col(timestamp_with_time_zone_null("requested_at"))
        .col(text_null("request"))
        .col(big_integer_null("request_status"))
        .col(timestamp_with_time_zone_null("synced_at"))
        .col(text_null("sync_outcome"))
        .col(text_null("sync_message"))
        .col(timestamp_with_time_zone_null("claimed_until"))
        .primary_key(Index::create().col("provider_key"))
        .take()
}

fn raised_case() -> TableCreateStatement {
    of_a_provider("raised_case")
        .col(text("subject_digest"))
        .col(text("cause_digest"))
        .col(big_integer("case_id"))
        .primary_key(
            Index::create()
                .col("provider_key")
                .col("subject_digest")
                .col("cause_digest"),
        )
        .take()
}

fn scim_error() -> TableCreateStatement {
    of_a_provider("scim_error")
        .col(big_pk_auto("id"))
        .col(timestamp_with_time_zone("at"))
        .col(text("request"))
        .col(big_integer("status"))
        .col(text("detail"))
        .take()
}

fn scim_resource() -> TableCreateStatement {
    of_a_provider("scim_resource")
        .col(big_pk_auto("number"))
        .col(text("id").unique_key())
        .col(boolean("is_group"))
        .col(text("document"))
        .col(text("name_key"))
        .col(text_null("external_key"))
        .col(text("emails"))
        .col(timestamp_with_time_zone("created_at"))
        .col(timestamp_with_time_zone("modified_at"))
        .col(boolean("is_deleted"))
        .col(boolean("has_left"))
        .col(big_integer("version"))
        .col(timestamp_with_time_zone_null("due_at"))
        .col(boolean("is_held"))
        .col(text_null("note"))
        .col(boolean("has_new_details"))
        .col(text_null("subject_digest"))
        .col(text_null("former_external_id"))
        .col(timestamp_with_time_zone_null("awaits_groups_until"))
        .col(timestamp_with_time_zone_null("took_access_at"))
        .take()
}

fn scim_member() -> TableCreateStatement {
    Table::create()
        .table("scim_member")
        .col(big_pk_auto("id"))
        .col(big_integer("group_number"))
        .col(text("member"))
        .col(text("sent"))
        .foreign_key(&mut goes_with("group_number", "scim_resource", "number"))
        .take()
}
