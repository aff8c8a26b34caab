//! What a change is, what it waits for and what it leaves, and who was in each row that it touched.

// The migration is named after this file, which therefore cannot be the folder's `mod.rs`.
mod kinds;
mod sightings;
mod tickets;

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use sea_orm_migration::{prelude::*, schema::*};
use serde_json::Value;

#[derive(DeriveMigrationName)]
pub struct Migration;

const BATCH: usize = 1000;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("change", text("kind").default("OTHER").take()),
            ("change", text_null("request_id")),
            ("change", text_null("abandoned_by")),
            ("change", text_null("waits_for")),
            ("change", text_null("dropped_because")),
            ("change_party", text_null("sightings")),
        ] {
            let add_column = Table::alter().table(table).add_column(column).take();
            manager.alter_table(add_column).await?;
        }
        for (table, column) in [("change", "request_id"), ("change_party", "change_id")] {
            let index = Index::create()
                .name(format!("{table}_{column}"))
                .table(table)
                .col(column)
                .take();
            manager.create_index(index).await?;
        }

        manager.create_table(leftover()).await?;
        manager.create_table(spent_attempt()).await?;
        let drop_attempts = Table::drop().table("sign_in_attempt").take();
        manager.drop_table(drop_attempts).await?;

        upgrade_history(manager.get_connection()).await
    }
}

fn leftover() -> TableCreateStatement {
    Table::create()
        .table("leftover")
        .col(text("party").primary_key())
        .col(big_integer("change_id"))
        .col(text("record"))
        .foreign_key(
            ForeignKey::create()
                .from_col("change_id")
                .to("change", "id"),
        )
        .take()
}

fn spent_attempt() -> TableCreateStatement {
    Table::create()
        .table("spent_attempt")
        .col(text("digest").primary_key())
        .col(timestamp_with_time_zone("expires_at"))
        .take()
}

async fn upgrade_history(db: &impl ConnectionTrait) -> Result<(), DbErr> {
    let mut last_id = 0;
    loop {
        let next_batch = Query::select()
            .columns(["id", "plan", "state", "at"])
            .from("change")
            .and_where(Expr::col("id").gt(last_id))
            .order_by("id", Order::Asc)
            .limit(BATCH as u64)
            .take();
        let rows = db.query_all(&next_batch).await?;
        if rows.is_empty() {
            return Ok(());
        }

        let mut by_kind = BTreeMap::<&str, Vec<i64>>::new();
        for row in rows {
            let (id, plan, state, at): (i64, String, String, DateTime<Utc>) =
                row.try_get_many_by_index()?;
            let kind = kinds::kind_of(&parse_json(&plan)?);
            by_kind.entry(kind).or_default().push(id);
            if state == "DONE" {
                let chunks = step_chunks(db, id).await?;
                sightings::record(db, id, &chunks).await?;
                tickets::delete_outdated(db, at, &chunks).await?;
            }
            last_id = id;
        }

        for (kind, ids) in by_kind {
            let update = Query::update()
                .table("change")
                .value("kind", kind)
                .and_where(Expr::col("id").is_in(ids))
                .take();
            db.execute(&update).await?;
        }
    }
}

/// As text, to be parsed a chunk at a time: all at once, a large import would take gigabytes.
async fn step_chunks(db: &impl ConnectionTrait, change_id: i64) -> Result<Vec<String>, DbErr> {
    let select = Query::select()
        .column("steps")
        .from("change_steps")
        .and_where(Expr::col("change_id").eq(change_id))
        .take();
    let rows = db.query_all(&select).await?;
    rows.iter().map(|row| row.try_get_by_index(0)).collect()
}

fn parse_json(text: &str) -> Result<Value, DbErr> {
    serde_json::from_str(text)
        .map_err(|cause| DbErr::Migration(format!("A change cannot be read: {cause}.")))
}
