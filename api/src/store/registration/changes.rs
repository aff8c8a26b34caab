//! The journal's tables.

use entity::{
    history::change::{self, State},
    setup::installation,
};
use rules::{Kind, Labor, MemberId, NewKeys, Party, Plan};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, Condition, EntityTrait, QueryFilter, QueryOrder, Select,
    sea_query::Expr,
};
use uuid::Uuid;

use super::{Hindrance, Locked, Registration, Time, parties::involving, versioned};
use crate::{
    Result,
    store::{Page, Paging},
};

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
    /// Who is in the row that one of them names. What was done to anyone who was in it before is
    /// left out.
    pub labor: Option<Labor>,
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
        is_pending: row.state == State::Pending,
        abandoned_by: row.abandoned_by,
        dropped_because: row.dropped_because,
        waits_for,
    })
}

impl Locked {
    /// Member IDs and GUIDs for the Users that the plan creates. Those that bring their own raise
    /// the counter.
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
        let row = change::Entity::insert(row)
            .exec_with_returning(&self.db)
            .await?;
        let change = to_change(row)?;
        self.write_steps(change.id, plan).await?;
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

    /// Newest first.
    pub async fn change_page(
        &self,
        filter: &ChangeFilter,
        paging: &Paging,
    ) -> Result<Page<Change>> {
        let mut all = change::Entity::find().filter(change::Column::State.eq(State::Done));
        for party in &filter.parties {
            let involves_party = match (party, &filter.labor) {
                (Party::Labor(_), Some(labor)) => {
                    change::Column::Id.is_in(self.history_of(labor).await?)
                }
                _ => change::Column::Id.in_subquery(involving([party])),
            };
            all = all.filter(involves_party);
        }

        let after = paging.after::<i64>()?.map(|id| change::Column::Id.lt(id));
        let past_cursor = Condition::all().add_option(after);
        let rest = |all: Select<_>| all.filter(past_cursor).order_by_desc(change::Column::Id);
        let page = paging
            .fetch(&self.db, all, rest, |row| row.id.to_string())
            .await?;
        page.try_map(to_change)
    }
}
