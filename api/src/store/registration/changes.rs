//! The journal's tables.

use entity::{
    history::{
        change::{self, State},
        change_steps,
    },
    setup::installation,
};
use rules::{Kind, Labor, MemberId, NewKeys, Party, Plan, Step};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, EntityTrait, IntoActiveModel, QueryFilter, QueryOrder,
    sea_query::Expr,
};
use uuid::Uuid;

use super::{Hindrance, Locked, Registration, Time, versioned};
use crate::{
    Result,
    store::{Page, Paging},
};

/// A page of an import's steps reads one or two rows, however large the import.
const STEPS_IN_A_ROW: usize = 500;

#[derive(Clone, Debug)]
pub struct Actor {
    pub name: String,
    pub member_id: Option<MemberId>,
}

impl Actor {
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            member_id: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct NewChange {
    pub at: Time,
    pub actor: Actor,
    pub reason: Option<String>,
    pub undoes: Option<i64>,
    pub request_id: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub id: i64,
    pub uid: String,
    pub at: Time,
    pub actor: Actor,
    pub reason: Option<String>,
    pub undoes: Option<i64>,
    /// Without its steps.
    pub plan: Plan,
    pub step_count: usize,
    pub is_pending: bool,
    /// If so, it will never be done.
    pub abandoned_by: Option<String>,
    /// What the last try to finish it ran into.
    pub waits_for: Vec<Hindrance>,
    pub dropped_because: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct ChangeFilter {
    /// A change must involve every one of them.
    pub parties: Vec<Party>,
    /// Who is in the row that one of them names. What was done to anyone who was in it before is left out.
    pub labor: Option<Labor>,
}

pub(super) fn to_change(row: change::Model) -> Result<Change> {
    let plan: Plan = versioned::read(&row.plan)?;
    let kind: Kind = row.kind.parse().unwrap_or_default();
    Ok(Change {
        id: row.id,
        uid: row.uid,
        at: row.at,
        actor: Actor {
            name: row.actor_name,
            member_id: row.actor_member_id.map(MemberId),
        },
        reason: row.reason,
        undoes: row.undoes,
        plan: Plan {
            kind,
            role: plan.role.max(kind.role()),
            ..plan
        },
        step_count: row.step_count as usize,
        is_pending: row.state == State::Pending,
        abandoned_by: row.abandoned_by,
        dropped_because: row.dropped_because,
        waits_for: row
            .waits_for
            .as_deref()
            .map(serde_json::from_str)
            .transpose()?
            .unwrap_or_default(),
    })
}

impl Locked {
    /// Member IDs and GUIDs for the Users that the plan creates. Those that bring their own raise the counter.
    pub(crate) async fn new_user_keys(&self, plan: &Plan) -> Result<NewKeys> {
        let first = self.installation().await?.next_member_id;
        let (keys, next) = plan.number_users(first, Uuid::new_v4);
        self.raise(installation::Column::NextMemberId, next - first)
            .await?;
        Ok(keys)
    }

    pub(crate) async fn record_pending(&self, new: &NewChange, plan: &Plan) -> Result<Change> {
        let row = change::ActiveModel {
            id: NotSet,
            uid: Set(Uuid::new_v4().to_string()),
            state: Set(State::Pending),
            at: Set(new.at),
            actor_name: Set(new.actor.name.clone()),
            actor_member_id: Set(new.actor.member_id.map(|member| member.0)),
            reason: Set(new.reason.clone()),
            plan: Set(versioned::write(plan)?),
            step_count: Set(plan.steps.len() as i64),
            undoes: Set(new.undoes),
            kind: Set(plan.kind.to_string()),
            request_id: Set(new.request_id.clone()),
            abandoned_by: NotSet,
            waits_for: NotSet,
            dropped_because: NotSet,
        };
        let change = to_change(
            change::Entity::insert(row)
                .exec_with_returning(&self.db)
                .await?,
        )?;
        self.write_steps(change.id, plan).await?;
        self.raise(installation::Column::Revision, 1).await?;
        Ok(change)
    }

    pub(crate) async fn write_steps(&self, change_id: i64, plan: &Plan) -> Result {
        change_steps::Entity::delete_many()
            .filter(change_steps::Column::ChangeId.eq(change_id))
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

    /// For a plan that has gained warnings on its way, or has had its cases opened.
    pub(crate) async fn write_head(&self, id: i64, plan: &Plan) -> Result {
        let update = change::Entity::update_many()
            .col_expr(change::Column::Plan, versioned::write(plan)?.into());
        update
            .filter(change::Column::Id.eq(id))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// Does nothing if another instance has settled it already.
    pub(crate) async fn settle(&self, id: i64, state: State) -> Result {
        change::Entity::update_many()
            .col_expr(change::Column::State, Expr::value(state))
            .filter(change::Column::Id.eq(id))
            .filter(change::Column::State.eq(State::Pending))
            .exec(&self.db)
            .await?;
        self.raise(installation::Column::Revision, 1).await
    }
}

impl Registration {
    pub(super) async fn changes_where(
        &self,
        state: State,
        condition: Condition,
    ) -> Result<Vec<Change>> {
        let select = change::Entity::find()
            .filter(change::Column::State.eq(state))
            .filter(condition);
        select
            .order_by_asc(change::Column::Id)
            .all(&self.db)
            .await?
            .into_iter()
            .map(to_change)
            .collect()
    }

    /// The change that this request has made already, if it is done or pending.
    pub async fn change_for_request(&self, new: &NewChange) -> Result<Option<Change>> {
        let Some(id) = &new.request_id else {
            return Ok(None);
        };
        let select = change::Entity::find()
            .filter(change::Column::RequestId.eq(id))
            .filter(change::Column::ActorName.eq(&new.actor.name))
            .filter(change::Column::State.ne(State::Absent));
        select.one(&self.db).await?.map(to_change).transpose()
    }

    pub async fn changes(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.changes_where(
            State::Done,
            Condition::all().add(change::Column::Id.is_in(ids.to_vec())),
        )
        .await
    }

    /// The changes that undid any of these, oldest first.
    pub async fn undoers(&self, ids: &[i64]) -> Result<Vec<Change>> {
        self.changes_where(
            State::Done,
            Condition::all().add(change::Column::Undoes.is_in(ids.to_vec())),
        )
        .await
    }

    /// Newest first.
    pub async fn change_page(
        &self,
        filter: &ChangeFilter,
        paging: &Paging,
    ) -> Result<Page<Change>> {
        let mut all = change::Entity::find().filter(change::Column::State.eq(State::Done));
        for party in &filter.parties {
            all = all.filter(match (party, &filter.labor) {
                (Party::Labor(_), Some(labor)) => {
                    change::Column::Id.is_in(self.history_of(labor).await?)
                }
                _ => change::Column::Id.in_subquery(super::parties::involving([party])),
            });
        }
        let after =
            Condition::all().add_option(paging.after::<i64>()?.map(|id| change::Column::Id.lt(id)));
        let rest = |all: sea_orm::Select<_>| all.filter(after).order_by_desc(change::Column::Id);
        paging
            .fetch(&self.db, all, rest, |row| row.id.to_string())
            .await?
            .try_map(to_change)
    }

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
        use change_steps::Column;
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
            found.push((
                rows[0].change_id,
                steps
                    .into_iter()
                    .skip(start % STEPS_IN_A_ROW)
                    .take(count)
                    .collect(),
            ));
        }
        Ok(found)
    }
}
