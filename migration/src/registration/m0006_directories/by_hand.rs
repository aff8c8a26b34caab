//! What support has given or taken so far. Without it, following groups would take back years of
//! their decisions.

use std::collections::{BTreeMap, BTreeSet};

use sea_orm_migration::prelude::*;
use serde_json::Value;

const BATCH: usize = 1000;

const GIVING: [&str; 4] = [
    "CREATE_USER",
    "LINK_USER",
    "GRANT_DATABASE",
    "APPROVE_SIGN_UP",
];

/// For each database, the Member IDs.
type Members = BTreeMap<String, BTreeSet<i64>>;

pub async fn read_from_history(db: &impl ConnectionTrait) -> Result<(), DbErr> {
    let mut given = Members::new();
    let mut taken = Members::new();
    for (id, kind) in changes_in_effect(db).await? {
        for step in steps(db, id).await? {
            let Value::Object(diff) = &step["edit"]["link"] else {
                continue;
            };
            let (before, after) = (diff.get("before"), diff.get("after"));
            match (before.and_then(link), after.and_then(link)) {
                (None, Some((database, member))) if GIVING.contains(&kind.as_str()) => {
                    given.entry(database).or_default().insert(member);
                }
                (None, Some((database, member))) if is_against_groups(db, id).await? => {
                    given.entry(database).or_default().insert(member);
                }
                (Some((database, member)), None) if kind == "UNLINK_USER" => {
                    given.entry(database.clone()).or_default().remove(&member);
                    taken.entry(database).or_default().insert(member);
                }
                _ => {}
            }
        }
    }

    for (database, members) in given {
        for batch in Vec::from_iter(members).chunks(BATCH) {
            let mark = Query::update()
                .table("user_container_resource")
                .value("by_hand", true)
                .and_where(Expr::col("database_key").eq(&database))
                .and_where(Expr::col("member_id").is_in(batch.to_vec()))
                .to_owned();
            db.execute(&mark).await?;
        }
    }
    for (database, members) in taken {
        for batch in Vec::from_iter(members).chunks(BATCH) {
            withhold(db, &database, batch).await?;
        }
    }
    Ok(())
}

/// The database and the Member ID. None for a sign-up, which is no Labor yet.
fn link(state: &Value) -> Option<(String, i64)> {
    state["laborId"].as_str().filter(|id| !id.is_empty())?;
    Some((
        state["database"].as_str()?.to_owned(),
        state["memberId"].as_i64()?,
    ))
}

/// With their kinds, oldest first. An undo can itself be undone.
async fn changes_in_effect(db: &impl ConnectionTrait) -> Result<Vec<(i64, String)>, DbErr> {
    let kinds = GIVING.into_iter().chain(["UNLINK_USER", "RESOLVE_CASE"]);
    let select = Query::select()
        .columns(["id", "kind", "undoes"])
        .from("change")
        .and_where(Expr::col("state").ne("ABSENT"))
        .and_where(Expr::col("kind").is_in(kinds))
        .order_by("id", Order::Desc)
        .take();

    let mut undone = BTreeSet::new();
    let mut changes = Vec::new();
    for row in db.query_all(&select).await? {
        let (id, kind, undoes): (i64, String, Option<i64>) = row.try_get_many_by_index()?;
        match undoes {
            _ if undone.contains(&id) => {}
            Some(other) => undone.extend([other]),
            None => changes.push((id, kind)),
        }
    }
    changes.reverse();
    Ok(changes)
}

async fn steps(db: &impl ConnectionTrait, change_id: i64) -> Result<Vec<Value>, DbErr> {
    let select = Query::select()
        .column("steps")
        .from("change_steps")
        .and_where(Expr::col("change_id").eq(change_id))
        .order_by("chunk", Order::Asc)
        .take();
    let mut steps = Vec::new();
    for row in db.query_all(&select).await? {
        let chunk: String = row.try_get_by_index(0)?;
        let chunk: Vec<Value> =
            serde_json::from_str(&chunk).map_err(|cause| DbErr::Json(cause.to_string()))?;
        steps.extend(chunk);
    }
    Ok(steps)
}

/// Whether the change resolved the case of someone to whom no rule gave a database.
async fn is_against_groups(db: &impl ConnectionTrait, change_id: i64) -> Result<bool, DbErr> {
    let steps = steps(db, change_id).await?;
    let references = steps
        .iter()
        .filter_map(|step| step["edit"]["case"]["case"]["reference"].as_str());
    let select = Query::select()
        .column("id")
        .from("support_case")
        .and_where(Expr::col("code").eq("NO_DATABASE"))
        .and_where(Expr::col("reference").is_in(references))
        .take();
    Ok(db.query_one(&select).await?.is_some())
}

/// Of the Users and databases that are still there.
async fn withhold(db: &impl ConnectionTrait, database: &str, members: &[i64]) -> Result<(), DbErr> {
    let pairs = Query::select()
        .columns(["member_id", "key"])
        .from("user_account")
        .from("entity_database")
        .and_where(Expr::col("key").eq(database))
        .and_where(Expr::col("member_id").is_in(members.to_vec()))
        .take();
    let mut insert = Query::insert();
    insert
        .into_table("withheld_database")
        .columns(["member_id", "database_key"])
        .select_from(pairs)
        .map_err(|cause| DbErr::Custom(cause.to_string()))?;
    db.execute(&insert).await?;
    Ok(())
}
