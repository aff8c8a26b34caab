//! Password tickets that a later change should have ended.

use chrono::{DateTime, TimeDelta, Utc};
use sea_orm_migration::prelude::*;
use serde_json::Value;

use super::parse_json;

/// Deletes the tickets, and the mails that offer them, from before a change that gave their User
/// another email or wiped the password.
pub async fn delete_outdated(
    db: &impl ConnectionTrait,
    changed_at: DateTime<Utc>,
    chunks: &[String],
) -> Result<(), DbErr> {
    // Nothing older is still there: a mail is kept for 30 days, and a ticket lasts 72 hours.
    if Utc::now() - changed_at > TimeDelta::days(30) {
        return Ok(());
    }
    for chunk in chunks {
        let steps = parse_json(chunk)?;
        let member_ids: Vec<i64> = steps
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(affected_member_id)
            .collect();
        if member_ids.is_empty() {
            continue;
        }

        let events = member_ids
            .iter()
            .map(|id| format!(r#"{{"type":"password.link","data":{{"memberId":{id}}}}}"#));
        let mails = Expr::col("event")
            .is_in(events)
            .and(Expr::col("created_at").lt(changed_at));
        let tickets = Expr::col("member_id")
            .is_in(member_ids)
            .and(Expr::col("expires_at").lt(changed_at + TimeDelta::hours(72)));
        db.execute(Query::delete().from_table("delivery").and_where(mails))
            .await?;
        db.execute(Query::delete().from_table("ticket").and_where(tickets))
            .await?;
    }
    Ok(())
}

/// The User whose email the step changed, or whose password it wiped.
fn affected_member_id(step: &Value) -> Option<i64> {
    let before = &step["edit"]["user"]["before"];
    let after = &step["edit"]["user"]["after"];
    match before["memberId"].as_i64() {
        Some(member_id) if before["email"] != after["email"] => Some(member_id),
        _ => step["edit"]["wipePassword"].as_i64(),
    }
}
