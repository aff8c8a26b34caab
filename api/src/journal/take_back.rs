//! Ending a change that was refused or abandoned. It stays pending until every database is clear of
//! it.

use chrono::Utc;
use rules::{
    DatabaseKey, NewKeys, Plan, Problem,
    history::reversal::{self, Leftover},
    people::withdrawal,
};

use super::{
    Journal,
    finish::{Settled, add_keys},
};
use crate::{
    Result,
    progress::Progress,
    store::{Change, ChangeState, Hindrance, Phase, Receipt},
};

pub(super) fn abandoned() -> Problem {
    Problem::invalid("An administrator has abandoned this change, so it was not made.")
}

fn abandoned_by(change: &Change) -> Problem {
    match &change.abandoned_by {
        Some(by) => Problem::invalid(format!("{by} abandoned it.")),
        None => abandoned(),
    }
}

/// What stays in one database.
#[derive(Default)]
struct Remains {
    leftovers: Vec<Leftover>,
    /// What to tell whoever asked for the change.
    sentences: Vec<String>,
}

impl Journal {
    /// With no refusal, it was abandoned.
    pub(super) async fn take_back(
        &self,
        change: &Change,
        mut plan: Plan,
        refusal: Option<Problem>,
    ) -> Result<Settled> {
        let mut databases = plan.databases();
        databases.retain(|database| {
            let edits = plan.edits_in(database);
            edits.iter().any(|edit| change.holds_up(edit))
        });

        let mut remains = Remains::default();
        let mut waits_for = Vec::new();
        let mut outage = None;
        for database in databases {
            if let Err(error) = self.clear(&database, change, &mut plan, &mut remains).await {
                waits_for.push(Hindrance::of(database, &error));
                outage.get_or_insert(error);
            }
        }

        let refusal = refusal.unwrap_or_else(|| abandoned_by(change));
        let mut sentences = vec![refusal.message];
        sentences.extend(remains.sentences);
        let message = sentences.join(" ");
        let locked = self.store.registration().lock().await?;
        if let Some(current) = locked.pending_change(change.id).await? {
            locked.keep_leftovers(change.id, &remains.leftovers).await?;
            if outage.is_none() {
                // Whoever asked for it has gone, and may have been told that it would be finished.
                if current.is_held_up(Utc::now(), 1) {
                    locked.note_why_dropped(change.id, message.clone()).await?;
                }
                plan.concerns.clear();
                locked.write_head(change.id, &plan).await?;
                locked.settle(change.id, ChangeState::Absent).await?;
            } else if current.abandoned_by == change.abandoned_by && current.waits_for != waits_for
            {
                locked.note_hindrances(change.id, &waits_for).await?;
            }
        }
        locked.commit().await?;
        if let Some(outage) = outage {
            return Err(outage);
        }

        Ok(Err(Problem { message, ..refusal }))
    }

    async fn clear(
        &self,
        database: &DatabaseKey,
        change: &Change,
        plan: &mut Plan,
        remains: &mut Remains,
    ) -> Result {
        let entity = self.store.entity(database)?;
        // A refusal stops every instance by itself. Nothing else stops one that has not heard of an
        // abandonment.
        let receipt = match change.abandoned_by {
            Some(_) => entity.refuse_in_advance(&change.uid, abandoned()).await?,
            None => entity.receipt(&change.uid).await?,
        };
        let receipt = match receipt {
            None | Some(Receipt::Refused(_)) => return Ok(()),
            Some(applied) => applied,
        };
        let mut keys = NewKeys::default();
        add_keys(&mut keys, database, receipt);
        plan.assign(&keys);
        let edits = plan.edits_in(database);
        for phase in [Phase::Reverse, Phase::Unlink] {
            let progress = Progress::default();
            let receipt = entity.apply(&change.uid, phase, &edits, &progress).await?;
            let Receipt::Refused(cause) = receipt else {
                break;
            };
            tracing::warn!(
                change = change.id,
                %database,
                ?phase,
                %cause,
                "a change could not be taken back"
            );
        }
        let rows = entity.labors(&reversal::keys(&edits)).await?;
        let rows = rows
            .into_iter()
            .map(|labor| (labor.labor_pk, labor))
            .collect();
        let leftovers = reversal::leftovers(entity.database(), &plan.summary, &edits, &rows);
        let name = &entity.database().name;
        if !leftovers.is_empty() {
            remains.sentences.push(format!(
                "Not all of it could be taken back in {name}: see the Health page."
            ));
        } else if entity.database().is_mapped() && !reversal::created(&edits).is_empty() {
            let explanation = withdrawal::explanation(entity.database());
            remains.sentences.push(explanation);
        }
        remains.leftovers.extend(leftovers);
        Ok(())
    }
}
