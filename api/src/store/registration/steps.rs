//! The steps of each change, which are stored apart from the rest of its plan.

use entity::history::change_steps::{self, Column};
use rules::{Plan, Step};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, QueryOrder};

use super::{Change, Locked, Registration};
use crate::Result;

/// A page of an import's steps reads one or two rows, however large the import.
const STEPS_IN_A_ROW: usize = 500;

impl Registration {
    pub async fn whole_plan(&self, change: &Change) -> Result<Plan> {
        let steps = self.steps(&[change.id], 0, change.step_count).await?.pop();
        Ok(Plan {
            steps: steps.map(|(_, steps)| steps).unwrap_or_default(),
            ..change.plan.clone()
        })
    }

    /// For each change, up to `count` steps from the one numbered `start`.
    pub async fn steps(
        &self,
        ids: &[i64],
        start: usize,
        count: usize,
    ) -> Result<Vec<(i64, Vec<Step>)>> {
        let chunk_of = |step: usize| (step / STEPS_IN_A_ROW) as i64;
        let rows = change_steps::Entity::find()
            .filter(Column::ChangeId.is_in(ids.to_vec()))
            .filter(Column::Chunk.between(chunk_of(start), chunk_of(start.saturating_add(count))))
            .order_by_asc(Column::ChangeId)
            .order_by_asc(Column::Chunk)
            .all(&self.db)
            .await?;

        let mut found = Vec::new();
        for rows in rows.chunk_by(|a, b| a.change_id == b.change_id) {
            let mut steps = Vec::new();
            for row in rows {
                steps.extend(serde_json::from_str::<Vec<Step>>(&row.steps)?);
            }
            let wanted = steps.into_iter().skip(start % STEPS_IN_A_ROW).take(count);
            found.push((rows[0].change_id, wanted.collect()));
        }
        Ok(found)
    }
}

impl Locked {
    pub(crate) async fn write_steps(&self, change_id: i64, plan: &Plan) -> Result {
        change_steps::Entity::delete_many()
            .filter(Column::ChangeId.eq(change_id))
            .exec(&self.db)
            .await?;
        for (chunk, steps) in (0..).zip(plan.steps.chunks(STEPS_IN_A_ROW)) {
            let row = change_steps::Model {
                change_id,
                chunk,
                steps: serde_json::to_string(steps)?,
            };
            change_steps::Entity::insert(row.into_active_model())
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }
}
