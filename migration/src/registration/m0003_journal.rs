//! What a change is, what it waits for and what it leaves, and who was in each row that it touched.

use std::collections::BTreeMap;

use chrono::{DateTime, TimeDelta, Utc};
use sea_orm_migration::{prelude::*, schema::*};
use serde_json::{Value, json};

#[derive(DeriveMigrationName)]
pub struct Migration;

const BATCH: usize = 1000;

/// How a summary starts, what else it has, and the kind. The first match counts, and those that take an
/// administrator come first, so that no one's name can make a change pass for a lesser one.
const KINDS: [(&str, &str, &str); 42] = [
    ("Import ", " of labors into ", "IMPORT_LABORS"),
    ("Import ", "", "IMPORT_USERS"),
    ("Remap ", "", "REMAP_LOGINS"),
    ("Give ", " the database ", "GRANT_DATABASE"),
    ("Bring over ", "", "ADOPT_USERS"),
    ("Give ", "", "ADD_LOGIN"),
    ("Create the User ", "", "CREATE_USER"),
    ("Create ", "", "CREATE_LABOR"),
    ("Delete ", "", "DELETE_LABOR"),
    ("Edit the User ", "", "UPDATE_USER"),
    ("Enable ", "", "UPDATE_USER"),
    ("Disable ", "", "UPDATE_USER"),
    ("Change the role of ", "", "UPDATE_USER"),
    ("Change the settings", "", "UPDATE_SETTINGS"),
    ("Add the database ", "", "ADD_DATABASE"),
    ("Edit the database ", "", "UPDATE_DATABASE"),
    ("Add the provider ", "", "CREATE_PROVIDER"),
    ("Edit the provider ", "", "UPDATE_PROVIDER"),
    ("Add the application ", "", "CREATE_APPLICATION"),
    ("Edit the application ", "", "UPDATE_APPLICATION"),
    ("Edit ", "", "UPDATE_LABOR"),
    ("Deactivate ", "", "UPDATE_LABOR"),
    ("Reactivate ", "", "UPDATE_LABOR"),
    ("Link ", "", "LINK_USER"),
    ("Relink ", "", "LINK_USER"),
    ("Unlink ", "", "UNLINK_USER"),
    ("Swap ", "", "SWAP_LABORS"),
    ("Merge ", " (member ", "MERGE_USERS"),
    ("Merge ", "", "MERGE_LABORS"),
    ("Move a login at ", "", "MOVE_LOGIN"),
    ("Remove a login at ", "", "REMOVE_LOGIN"),
    ("First sign-in of ", "", "SIGN_IN"),
    ("Move ", "", "SIGN_IN"),
    ("Update ", "", "SIGN_IN"),
    ("Sign-up of ", "", "SIGN_UP"),
    ("Approve ", "", "APPROVE_SIGN_UP"),
    ("Reject ", "", "REJECT_SIGN_UP"),
    ("Resolve case ", "", "RESOLVE_CASE"),
    ("Repair ", "", "REPAIR"),
    ("Mend the links ", "", "RELINK_DATABASE"),
    ("Make ", "", "MAKE_ADMINISTRATOR"),
    ("", "", "OTHER"),
];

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
            manager
                .alter_table(Table::alter().table(table).add_column(column).take())
                .await?;
        }
        for (table, column) in [("change", "request_id"), ("change_party", "change_id")] {
            let index = Index::create()
                .name(format!("{table}_{column}"))
                .table(table)
                .col(column)
                .take();
            manager.create_index(index).await?;
        }
        let leftover = Table::create()
            .table("leftover")
            .col(text("party").primary_key())
            .col(big_integer("change_id"))
            .col(text("record"))
            .foreign_key(
                ForeignKey::create()
                    .from_col("change_id")
                    .to("change", "id"),
            )
            .take();
        let spent_attempt = Table::create()
            .table("spent_attempt")
            .col(text("digest").primary_key())
            .col(timestamp_with_time_zone("expires_at"))
            .take();
        manager.create_table(leftover).await?;
        manager.create_table(spent_attempt).await?;
        manager
            .drop_table(Table::drop().table("sign_in_attempt").take())
            .await?;
        go_through_the_history(manager.get_connection()).await
    }
}

async fn go_through_the_history(db: &impl ConnectionTrait) -> Result<(), DbErr> {
    let mut last = 0;
    loop {
        let next = Query::select()
            .columns(["id", "plan", "state", "at"])
            .from("change")
            .and_where(Expr::col("id").gt(last))
            .order_by("id", Order::Asc)
            .limit(BATCH as u64)
            .take();
        let rows = db.query_all(&next).await?;
        if rows.is_empty() {
            return Ok(());
        }
        let mut by_kind = BTreeMap::<&str, Vec<i64>>::new();
        for row in rows {
            let (id, plan, state, at): (i64, String, String, DateTime<Utc>) =
                row.try_get_many_by_index()?;
            by_kind
                .entry(kind_of(&parsed(&plan)?))
                .or_default()
                .push(id);
            if state == "DONE" {
                let steps = steps_of(db, id).await?;
                note_sightings(db, id, &steps).await?;
                end_password_links(db, at, &steps).await?;
            }
            last = id;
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

fn parsed(text: &str) -> Result<Value, DbErr> {
    serde_json::from_str(text)
        .map_err(|cause| DbErr::Migration(format!("A change cannot be read: {cause}.")))
}

fn kind_of(plan: &Value) -> &'static str {
    let summary = plan["summary"]
        .as_str()
        .unwrap_or_default()
        .trim_start_matches("Undo: ");
    let fitting = KINDS
        .into_iter()
        .find(|(start, part, _)| summary.starts_with(start) && summary.contains(part));
    fitting.map_or("OTHER", |(.., kind)| kind)
}

fn party(record: &Value, key: &str) -> Option<String> {
    Some(format!(
        "labor:{}:{}",
        record["database"].as_str()?,
        record[key].as_i64()?
    ))
}

/// After, and then before.
fn states(diff: &Value) -> Option<(String, Value)> {
    let states = [&diff["after"], &diff["before"]]
        .into_iter()
        .filter(|state| state.is_object());
    let key = party(states.clone().next()?, "laborPk")?;
    Some((key, states.map(sighting).collect()))
}

fn sighting(record: &Value) -> Value {
    let id = record["laborId"].as_str().filter(|id| !id.is_empty());
    let guid = record["userGuid"]
        .as_str()
        .map(str::trim)
        .filter(|text| is_a_guid(text));
    let id = id.map_or_else(|| record["laborPk"].to_string(), str::to_owned);
    json!({ "pk": record["laborPk"], "laborId": id, "guid": guid })
}

fn is_a_guid(text: &str) -> bool {
    text.parse::<uuid::Uuid>().is_ok_and(|guid| !guid.is_nil())
}

/// The Labor that work moved to is named nowhere but in the step's sentence.
fn receiver(step: &Value) -> Option<(String, Value)> {
    let to = &step["edit"]["work"]["to"];
    let (id, _) = step["description"]
        .as_str()?
        .split_once(" to Labor ")?
        .1
        .split_once(" in ")?;
    Some((party(to, "pk")?, json!([{ "pk": to["pk"], "laborId": id }])))
}

/// A chunk's text at a time: parsed all at once, a large import would take gigabytes.
async fn steps_of(db: &impl ConnectionTrait, change: i64) -> Result<Vec<String>, DbErr> {
    let chunks = Query::select()
        .column("steps")
        .from("change_steps")
        .and_where(Expr::col("change_id").eq(change))
        .take();
    db.query_all(&chunks)
        .await?
        .iter()
        .map(|chunk| chunk.try_get_by_index(0))
        .collect()
}

/// Links and mails from before a change that gave their User another email, or wiped the password.
async fn end_password_links(
    db: &impl ConnectionTrait,
    at: DateTime<Utc>,
    chunks: &[String],
) -> Result<(), DbErr> {
    // Nothing older is still there: a mail is kept for 30 days, and a link lasts 72 hours.
    if Utc::now() - at > TimeDelta::days(30) {
        return Ok(());
    }
    for chunk in chunks {
        let steps = parsed(chunk)?;
        let member = |step: &Value| {
            let (before, after) = (
                &step["edit"]["user"]["before"],
                &step["edit"]["user"]["after"],
            );
            let readdressed = before["memberId"]
                .as_i64()
                .filter(|_| before["email"] != after["email"]);
            readdressed.or(step["edit"]["wipePassword"].as_i64())
        };
        let members: Vec<i64> = steps
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(member)
            .collect();
        if members.is_empty() {
            continue;
        }
        let mails = members
            .iter()
            .map(|member| format!(r#"{{"type":"password.link","data":{{"memberId":{member}}}}}"#));
        let mails = Expr::col("event")
            .is_in(mails)
            .and(Expr::col("created_at").lt(at));
        let links = Expr::col("member_id")
            .is_in(members)
            .and(Expr::col("expires_at").lt(at + TimeDelta::hours(72)));
        db.execute(Query::delete().from_table("delivery").and_where(mails))
            .await?;
        db.execute(Query::delete().from_table("ticket").and_where(links))
            .await?;
    }
    Ok(())
}

async fn note_sightings(
    db: &impl ConnectionTrait,
    change: i64,
    chunks: &[String],
) -> Result<(), DbErr> {
    let (mut edited, mut referred_to) = (BTreeMap::new(), BTreeMap::new());
    for chunk in chunks {
        for step in parsed(chunk)?.as_array().into_iter().flatten() {
            edited.extend(states(&step["edit"]["labor"]));
            referred_to.extend(receiver(step));
            for link in [
                &step["edit"]["link"]["before"],
                &step["edit"]["link"]["after"],
            ] {
                referred_to
                    .extend(party(link, "laborPk").map(|key| (key, json!([sighting(link)]))));
            }
        }
    }
    referred_to.extend(edited);
    for batch in Vec::from_iter(referred_to).chunks(BATCH) {
        let again = OnConflict::columns(["party", "change_id"])
            .update_column("sightings")
            .to_owned();
        let mut insert = Query::insert();
        insert
            .into_table("change_party")
            .columns(["party", "change_id", "sightings"])
            .on_conflict(again);
        for (party, sightings) in batch {
            let values = [
                party.as_str().into(),
                change.into(),
                sightings.to_string().into(),
            ];
            insert
                .values(values)
                .map_err(|cause| DbErr::Custom(cause.to_string()))?;
        }
        db.execute(&insert).await?;
    }
    Ok(())
}
