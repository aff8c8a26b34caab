//! The journal's tables.

use std::collections::BTreeSet;

use chrono::{TimeDelta, Utc};
use entity::{
    history::change::{self, State},
    setup::installation,
};
use rules::{Kind, MemberId, NewKeys, Plan, User};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, EntityTrait, QueryFilter, QueryOrder, QuerySelect,
    sea_query::Expr,
};
use uuid::Uuid;

use super::{Hindrance, Locked, Registration, Time, versioned};
use crate::Result;

/// A change that is done within this time counts as done when it was asked for.
const AT_ONCE: TimeDelta = TimeDelta::seconds(10);

#[derive(Clone, Debug)]
pub struct Actor {
    pub name: String,
    pub member_id: Option<MemberId>,
}

impl Actor {
    pub fn of(user: &User) -> Self {
        Self {
            name: user.name.clone(),
            member_id: Some(user.member_id),
        }
    }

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
    /// Those about someone who was erased since.
    pub erased_steps: usize,
    pub is_pending: bool,
    /// If so, it will never be done.
    pub abandoned_by: Option<String>,
    /// What the last try to finish it ran into.
    pub waits_for: Vec<Hindrance>,
    pub dropped_because: Option<String>,
}

pub(super) fn to_change(row: change::Model) -> Result<Change> {
    let plan: Plan = versioned::read(&row.plan)?;
    let kind: Kind = row.kind.parse().unwrap_or_default();
    let waits_for: Vec<Hindrance> = match &row.waits_for {
        Some(json) => serde_json::from_str(json)?,
        None => Vec::new(),
    };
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
        erased_steps: row.erased_steps as usize,
        is_pending: row.state == State::Pending,
        abandoned_by: row.abandoned_by,
        dropped_because: row.dropped_because,
        waits_for,
    })
}

impl Locked {
    /// Member IDs and GUIDs for the Users that the plan creates. Those that bring their own raise
    /// the counter, which stands at `first`.
    pub(crate) async fn new_user_keys(&self, plan: &Plan, first: i64) -> Result<NewKeys> {
        let (keys, next) = plan.number_users(first, Uuid::new_v4);
        if next > first {
            self.raise(installation::Column::NextMemberId, next - first)
                .await?;
        }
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
            done_at: NotSet,
            erased_steps: NotSet,
        };
        let row = change::Entity::insert(row)
            .exec_with_returning(&self.db)
            .await?;
        let change = to_change(row)?;
        self.add_steps(change.id, plan).await?;
        self.raise(installation::Column::Revision, 1).await?;
        Ok(change)
    }

    /// For a plan that has gained warnings on its way, or has had its cases opened.
    pub(crate) async fn write_head(&self, id: i64, plan: &Plan) -> Result {
        change::Entity::update_many()
            .col_expr(change::Column::Plan, versioned::write(plan)?.into())
            .filter(change::Column::Id.eq(id))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// For a change that is being finished now.
    pub(crate) async fn note_if_late(&self, change: &Change) -> Result {
        let now = Utc::now();
        if now - change.at > AT_ONCE || !change.waits_for.is_empty() {
            change::Entity::update_many()
                .col_expr(change::Column::DoneAt, now.into())
                .filter(change::Column::Id.eq(change.id))
                .exec(&self.db)
                .await?;
        }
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
        let rows = change::Entity::find()
            .filter(change::Column::State.eq(state))
            .filter(condition)
            .order_by_asc(change::Column::Id)
            .all(&self.db)
            .await?;
        rows.into_iter().map(to_change).collect()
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
        let wanted = Condition::all().add(change::Column::Id.is_in(ids.to_vec()));
        self.changes_where(State::Done, wanted).await
    }

    /// The changes that undid any of these, oldest first.
    pub async fn undoers(&self, ids: &[i64]) -> Result<Vec<Change>> {
        let wanted = Condition::all().add(change::Column::Undoes.is_in(ids.to_vec()));
        self.changes_where(State::Done, wanted).await
    }

    /// The merges that stand: an undo can itself be undone, and so on.
    pub(super) async fn merges_in_effect(&self) -> Result<BTreeSet<i64>> {
        let kinds = [Kind::MergeUsers, Kind::MergeLabors].map(|kind| kind.to_string());
        let merges: Vec<(i64, Option<i64>)> = change::Entity::find()
            .select_only()
            .columns([change::Column::Id, change::Column::Undoes])
            .filter(change::Column::State.eq(State::Done))
            .filter(change::Column::Kind.is_in(kinds))
            .order_by_desc(change::Column::Id)
            .into_tuple()
            .all(&self.db)
            .await?;

        let mut undone = BTreeSet::new();
        let mut standing = BTreeSet::new();
        for (id, undoes) in merges {
            match undoes {
                _ if undone.contains(&id) => {}
                Some(other) => undone.extend([other]),
                None => standing.extend([id]),
            }
        }
        Ok(standing)
    }
}
