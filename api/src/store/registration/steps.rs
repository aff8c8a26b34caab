//! The steps of each change, which are stored apart from the rest of its plan.

use entity::history::change_steps::{self, Column};
use rules::{Party, Plan, Step};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, IntoActiveModel, Order, QueryFilter,
    QueryOrder, QuerySelect, sea_query::Expr,
};

use super::{Change, Locked, Registration};
use crate::{Result, store::connection::Connection};

/// A page of an import's steps reads one or two rows, however large the import.
const STEPS_IN_A_ROW: usize = 500;

const CHUNKS_AT_ONCE: u64 = 50;

/// Goes through any part of the history, with little of it in memory.
pub(super) struct Chunks<'a> {
    db: &'a Connection,
    wanted: Condition,
    order: Order,
    read: std::vec::IntoIter<change_steps::Model>,
    last: Option<(i64, i64)>,
}

impl Chunks<'_> {
    pub async fn next(&mut self) -> Result<Option<change_steps::Model>> {
        if self.read.len() == 0 {
            self.read = self.read_on().await?.into_iter();
        }
        // Parsing a long history must not keep other requests from this thread.
        tokio::task::yield_now().await;
        let chunk = self.read.next();
        if let Some(chunk) = &chunk {
            self.last = Some((chunk.change_id, chunk.chunk));
        }
        Ok(chunk)
    }

    async fn read_on(&self) -> Result<Vec<change_steps::Model>> {
        let is_past = |(change, chunk): (i64, i64)| {
            let key = Expr::tuple([Expr::col(Column::ChangeId), Expr::col(Column::Chunk)]);
            let last = Expr::tuple([Expr::value(change), Expr::value(chunk)]);
            if self.order == Order::Asc {
                key.gt(last)
            } else {
                key.lt(last)
            }
        };
        let select = change_steps::Entity::find()
            .filter(self.wanted.clone())
            .filter(Condition::all().add_option(self.last.map(is_past)))
            .order_by(Column::ChangeId, self.order.clone())
            .order_by(Column::Chunk, self.order.clone())
            .limit(CHUNKS_AT_ONCE);
        Ok(select.all(self.db).await?)
    }
}

pub(super) fn to_steps(chunk: &change_steps::Model) -> Result<Vec<Step>> {
    Ok(serde_json::from_str(&chunk.steps)?)
}

impl Registration {
    pub async fn whole_plan(&self, change: &Change) -> Result<Plan> {
        self.plan_with(change, |step| step).await
    }

    /// Without the sentences, which take much of a large plan's memory.
    pub async fn bare_plan(&self, change: &Change) -> Result<Plan> {
        self.plan_with(change, |step| Step {
            description: String::new(),
            ..step
        })
        .await
    }

    async fn plan_with(&self, change: &Change, kept: fn(Step) -> Step) -> Result<Plan> {
        let wanted = Condition::all().add(Column::ChangeId.eq(change.id));
        let mut chunks = self.chunks(wanted, Order::Asc);
        let mut steps = Vec::with_capacity(change.step_count);
        while let Some(chunk) = chunks.next().await? {
            steps.extend(to_steps(&chunk)?.into_iter().map(kept));
        }
        Ok(Plan {
            steps,
            ..change.plan.clone()
        })
    }

    /// The steps of a change that involve any of these.
    pub async fn steps_about(&self, id: i64, parties: &[Party]) -> Result<Vec<Step>> {
        // Only a chunk that has the number in it, as JSON writes one, has to be read.
        let mut may_involve = Condition::any();
        for party in parties {
            let number = match party {
                Party::User(member) => member.0,
                Party::Labor(key) => key.pk,
            };
            for (before, after) in [(':', ','), (':', '}'), ('[', ']')] {
                may_involve =
                    may_involve.add(Column::Steps.contains(format!("{before}{number}{after}")));
            }
        }

        let wanted = Condition::all()
            .add(Column::ChangeId.eq(id))
            .add(may_involve);
        let mut chunks = self.chunks(wanted, Order::Asc);
        let mut steps = Vec::new();
        while let Some(chunk) = chunks.next().await? {
            let is_about_them = |step: &Step| step.parties().any(|party| parties.contains(&party));
            steps.extend(to_steps(&chunk)?.into_iter().filter(is_about_them));
        }
        Ok(steps)
    }

    /// In the order of their changes, or backwards.
    pub(super) fn chunks(&self, wanted: Condition, order: Order) -> Chunks<'_> {
        Chunks {
            db: &self.db,
            wanted,
            order,
            read: Vec::new().into_iter(),
            last: None,
        }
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
                steps.extend(to_steps(row)?);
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
        self.add_steps(change_id, plan).await
    }

    pub(super) async fn add_steps(&self, change_id: i64, plan: &Plan) -> Result {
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
