//! The one place where the history is rewritten.

use std::collections::{BTreeMap, BTreeSet};

use entity::history::{
    change::{self, State},
    change_party, change_steps, leftover,
};
use rules::{
    MemberId, Party, Plan, Sighting,
    erasure::{Eraser, NO_NAME},
    history::reversal::Leftover,
};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, Condition, EntityTrait, IntoActiveModel, Order, QueryFilter,
    QueryOrder, QuerySelect,
};

use crate::{
    Result,
    store::{
        Locked,
        connection::BATCH,
        registration::{parties::party_key, steps::to_steps, versioned},
    },
};

/// What was found among one change's steps.
#[derive(Clone, Copy, Default)]
struct Found {
    is_theirs: bool,
    erased_steps: i64,
}

impl Locked {
    /// `suspects` are the changes whose steps may be about them, or name them.
    pub(super) async fn erase_from_history(
        &self,
        eraser: &Eraser,
        suspects: BTreeSet<i64>,
    ) -> Result {
        let found = self.erase_from_steps(eraser, suspects).await?;

        let mut last = 0;
        loop {
            let select = change::Entity::find()
                .filter(change::Column::Id.gt(last))
                .order_by_asc(change::Column::Id)
                .limit(BATCH as u64);
            let rows = select.all(&self.db).await?;
            let Some(newest) = rows.last() else { break };
            last = newest.id;
            self.erase_from_heads(eraser, rows, &found).await?;
        }

        self.erase_from_sightings(eraser).await?;
        self.erase_from_leftovers(eraser).await
    }

    /// The same, in these changes alone.
    pub(in crate::store::registration) async fn erase_from_changes(
        &self,
        eraser: &Eraser,
        ids: BTreeSet<i64>,
    ) -> Result {
        let select = change::Entity::find().filter(change::Column::Id.is_in(ids.clone()));
        let found = self.erase_from_steps(eraser, ids).await?;
        self.erase_from_heads(eraser, select.all(&self.db).await?, &found)
            .await
    }

    /// A pending change is left alone, since it has still to be written as it was planned.
    async fn erase_from_steps(
        &self,
        eraser: &Eraser,
        mut ids: BTreeSet<i64>,
    ) -> Result<BTreeMap<i64, Found>> {
        for pending in self.changes_where(State::Pending, Condition::all()).await? {
            ids.remove(&pending.id);
        }

        let mut found = BTreeMap::<i64, Found>::new();
        for batch in Vec::from_iter(ids).chunks(BATCH) {
            let wanted = change_steps::Column::ChangeId.is_in(batch.to_vec());
            let mut chunks = self.chunks(Condition::all().add(wanted), Order::Asc);
            while let Some(chunk) = chunks.next().await? {
                let in_change = found.entry(chunk.change_id).or_default();
                let mut steps = to_steps(&chunk)?;
                for step in &mut steps {
                    in_change.is_theirs |= eraser.step(step);
                    in_change.erased_steps += i64::from(step.is_erased);
                }

                let steps = serde_json::to_string(&steps)?;
                if steps != chunk.steps {
                    let new = change_steps::Model { steps, ..chunk };
                    self.rewrite(new.into_active_model()).await?;
                }
            }
        }
        Ok(found)
    }

    async fn erase_from_heads(
        &self,
        eraser: &Eraser,
        rows: Vec<change::Model>,
        found: &BTreeMap<i64, Found>,
    ) -> Result {
        let members = eraser.dossier().members();
        for old in rows {
            let mut new = old.clone();
            let in_steps = found.get(&old.id);
            new.erased_steps = in_steps.map_or(old.erased_steps, |found| found.erased_steps);

            let stored: Plan = versioned::read(&old.plan)?;
            let mut plan = stored.clone();
            eraser.change(
                &mut plan,
                &mut new.reason,
                in_steps.is_some_and(|found| found.is_theirs),
            );
            if plan != stored {
                new.plan = versioned::write(&plan)?;
            }

            if old
                .actor_member_id
                .is_some_and(|actor| members.contains(&MemberId(actor)))
            {
                new.actor_name = NO_NAME.to_owned();
            }
            let others = [
                &mut new.abandoned_by,
                &mut new.dropped_because,
                &mut new.request_id,
            ];
            for text in others.into_iter().flatten().chain([&mut new.actor_name]) {
                eraser.text(text);
            }

            if new != old {
                self.rewrite(new.into_active_model()).await?;
            }
        }
        Ok(())
    }

    async fn erase_from_sightings(&self, eraser: &Eraser) -> Result {
        let labors = eraser.dossier().labors().into_iter();
        let theirs =
            change_party::Column::Party.is_in(labors.map(|key| party_key(&Party::Labor(key))));
        for mut row in change_party::Entity::find()
            .filter(theirs)
            .all(&self.db)
            .await?
        {
            let Some(json) = &row.sightings else { continue };
            let mut sightings: Vec<Sighting> = serde_json::from_str(json)?;
            sightings
                .iter_mut()
                .for_each(|sighting| eraser.sighting(sighting));
            row.sightings = Some(serde_json::to_string(&sightings)?);
            self.rewrite(row.into_active_model()).await?;
        }
        Ok(())
    }

    async fn erase_from_leftovers(&self, eraser: &Eraser) -> Result {
        for mut row in leftover::Entity::find().all(&self.db).await? {
            let mut left: Leftover = serde_json::from_str(&row.record)?;
            eraser.labor(&mut left.labor);
            eraser.text(&mut left.summary);
            row.record = serde_json::to_string(&left)?;
            self.rewrite(row.into_active_model()).await?;
        }
        Ok(())
    }

    /// Stores all of a row that is there.
    pub(super) async fn rewrite<A: ActiveModelTrait + Send>(&self, row: A) -> Result {
        A::Entity::update(row.reset_all())
            .validate()?
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }
}
