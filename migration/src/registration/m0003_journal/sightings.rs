//! Who was in each Labor's row that a change touched.

use std::collections::BTreeMap;

use sea_orm_migration::prelude::*;
use serde_json::{Value, json};

use super::{BATCH, parse_json};

pub async fn record(
    db: &impl ConnectionTrait,
    change_id: i64,
    chunks: &[String],
) -> Result<(), DbErr> {
    let by_party = Vec::from_iter(sightings_by_party(chunks)?);
    for batch in by_party.chunks(BATCH) {
        let overwrite = OnConflict::columns(["party", "change_id"])
            .update_column("sightings")
            .to_owned();
        let mut insert = Query::insert();
        insert
            .into_table("change_party")
            .columns(["party", "change_id", "sightings"])
            .on_conflict(overwrite);
        for (party, sightings) in batch {
            let values = [
                party.as_str().into(),
                change_id.into(),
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

/// A step that edits a Labor counts over those that only refer to it.
fn sightings_by_party(chunks: &[String]) -> Result<BTreeMap<String, Value>, DbErr> {
    let mut edited = BTreeMap::new();
    let mut by_party = BTreeMap::new();
    for chunk in chunks {
        let steps = parse_json(chunk)?;
        for step in steps.as_array().into_iter().flatten() {
            edited.extend(edited_labor(&step["edit"]["labor"]));
            by_party.extend(receiver_of_work(step));
            let link = &step["edit"]["link"];
            by_party.extend(linked_labor(&link["before"]));
            by_party.extend(linked_labor(&link["after"]));
        }
    }
    by_party.extend(edited);
    Ok(by_party)
}

/// The party, with its sightings: after, and then before.
fn edited_labor(diff: &Value) -> Option<(String, Value)> {
    let states = [&diff["after"], &diff["before"]]
        .into_iter()
        .filter(|state| state.is_object());
    let latest = states.clone().next()?;
    let party = party_of(latest, "laborPk")?;
    Some((party, states.map(sighting).collect()))
}

/// The Labor that work moved to is named nowhere but in the step's sentence.
fn receiver_of_work(step: &Value) -> Option<(String, Value)> {
    let description = step["description"].as_str()?;
    let (_, rest) = description.split_once(" to Labor ")?;
    let (labor_id, _) = rest.split_once(" in ")?;
    let to = &step["edit"]["work"]["to"];
    let party = party_of(to, "pk")?;
    Some((party, json!([{ "pk": to["pk"], "laborId": labor_id }])))
}

fn linked_labor(link: &Value) -> Option<(String, Value)> {
    let party = party_of(link, "laborPk")?;
    Some((party, json!([sighting(link)])))
}

fn party_of(record: &Value, pk_field: &str) -> Option<String> {
    let database = record["database"].as_str()?;
    let pk = record[pk_field].as_i64()?;
    Some(format!("labor:{database}:{pk}"))
}

fn sighting(record: &Value) -> Value {
    let labor_id = match record["laborId"].as_str() {
        Some(id) if !id.is_empty() => id.to_owned(),
        _ => record["laborPk"].to_string(),
    };
    let guid = record["userGuid"]
        .as_str()
        .map(str::trim)
        .filter(|text| is_a_guid(text));
    json!({ "pk": record["laborPk"], "laborId": labor_id, "guid": guid })
}

fn is_a_guid(text: &str) -> bool {
    text.parse::<uuid::Uuid>().is_ok_and(|guid| !guid.is_nil())
}
