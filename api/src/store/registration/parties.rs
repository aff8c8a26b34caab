//! Whose history a change is in.

use std::collections::{BTreeMap, BTreeSet};

use entity::history::{
    change::{self, State},
    change_party,
};
use rules::{
    Attachment, DatabaseKey, Edit, Kind, Labor, LoginKey, MemberId, Party, Plan, Sighting,
};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, IntoActiveModel, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait,
    sea_query::{Expr, SelectStatement},
};

use super::{Change, Locked, Registration, changes::to_change};
use crate::{
    Result,
    store::connection::{BATCH, insert_all},
};

pub(super) fn party_key(party: &Party) -> String {
    match party {
        Party::User(member) => format!("user:{member}"),
        Party::Labor(labor) => format!("{}{}", labor_prefix(&labor.database), labor.pk),
    }
}

pub(super) fn labor_prefix(database: &DatabaseKey) -> String {
    format!("labor:{database}:")
}

fn members_among(parties: &[String]) -> Vec<MemberId> {
    let member = |party: &String| party.strip_prefix("user:")?.parse().ok().map(MemberId);
    parties.iter().filter_map(member).collect()
}

/// The IDs of the changes that involve any of them.
pub(super) fn involving<'a>(parties: impl IntoIterator<Item = &'a Party>) -> SelectStatement {
    let theirs = change_party::Column::Party.is_in(parties.into_iter().map(party_key));
    change_party::Entity::find()
        .filter(theirs)
        .select_only()
        .column(change_party::Column::ChangeId)
        .into_query()
}

impl Locked {
    pub(crate) async fn index_parties(&self, change_id: i64, plan: &Plan) -> Result {
        let sightings_in = plan.sightings();
        let mut rows = Vec::new();
        for party in plan.parties() {
            if rows.len() == BATCH {
                insert_all(&self.db, std::mem::take(&mut rows)).await?;
            }
            let of_party = match &party {
                Party::Labor(key) => sightings_in(key),
                Party::User(_) => None,
            };
            let row = change_party::Model {
                party: party_key(&party),
                change_id,
                sightings: of_party.as_ref().map(serde_json::to_string).transpose()?,
            };
            rows.push(row.into_active_model());
        }
        Ok(insert_all(&self.db, rows).await?)
    }
}

impl Registration {
    /// The IDs of the changes to this Labor, and not to whoever had its key before.
    pub(super) async fn history_of(&self, labor: &Labor) -> Result<Vec<i64>> {
        let rows = change_party::Entity::find()
            .filter(change_party::Column::Party.eq(party_key(&Party::Labor(labor.key()))))
            .order_by_desc(change_party::Column::ChangeId);
        let mut changes = Vec::new();
        for row in rows.all(&self.db).await? {
            let sightings = row
                .sightings
                .as_deref()
                .map(serde_json::from_str)
                .transpose()?;
            changes.push((row.change_id, sightings.unwrap_or_default()));
        }
        Ok(Sighting::history(labor, changes))
    }

    /// The newest changes after this one that involve any of these, or with none, that involve no
    /// one.
    pub async fn changes_after(
        &self,
        id: i64,
        parties: &[Party],
        most: u64,
    ) -> Result<Vec<Change>> {
        let involved = match parties {
            [] => {
                let own = Expr::col((change_party::Entity, change_party::Column::ChangeId))
                    .equals((change::Entity, change::Column::Id));
                Expr::exists(change_party::Entity::find().filter(own).into_query()).not()
            }
            _ => change::Column::Id.in_subquery(involving(parties)),
        };
        let rows = change::Entity::find()
            .filter(change::Column::State.eq(State::Done))
            .filter(change::Column::Id.gt(id))
            .filter(involved)
            .order_by_desc(change::Column::Id)
            .limit(most)
            .all(&self.db)
            .await?;
        rows.into_iter().map(to_change).collect()
    }

    /// The UID of the User's newest change of this kind that is no undo.
    pub async fn newest_change(&self, member: MemberId, kind: Kind) -> Result<Option<String>> {
        let newest = change::Entity::find()
            .filter(change::Column::Id.in_subquery(involving([&Party::User(member)])))
            .filter(change::Column::Kind.eq(kind.to_string()))
            .filter(change::Column::Undoes.is_null())
            .order_by_desc(change::Column::Id)
            .one(&self.db)
            .await?;
        Ok(newest.map(|row| row.uid))
    }

    /// Those whose history shows a login or a password: of this User, or of all.
    pub async fn former_ways_in(&self, member: Option<MemberId>) -> Result<Vec<MemberId>> {
        let kinds = Kind::SHOWING_A_WAY_IN.map(|kind| kind.to_string());
        let whose = match member {
            Some(member) => change_party::Column::Party.eq(party_key(&Party::User(member))),
            None => change_party::Column::Party.starts_with("user:"),
        };
        let parties: Vec<String> = change_party::Entity::find()
            .inner_join(change::Entity)
            .select_only()
            .column(change_party::Column::Party)
            .filter(whose)
            .filter(change::Column::Kind.is_in(kinds))
            .into_tuple()
            .all(&self.db)
            .await?;
        Ok(members_among(&parties))
    }

    /// The other Users in the merges that this one is in, and that stand.
    pub async fn merged_with(&self, member: MemberId) -> Result<Vec<MemberId>> {
        let standing = self.merges_in_effect().await?;
        let theirs = change_party::Entity::find()
            .filter(change_party::Column::Party.eq(party_key(&Party::User(member))));
        let mut others = Vec::new();
        for row in theirs.all(&self.db).await? {
            if standing.contains(&row.change_id) {
                others.extend(self.members_in(row.change_id).await?);
            }
        }
        others.retain(|other| *other != member);
        Ok(others)
    }

    pub(super) async fn members_in(&self, change_id: i64) -> Result<Vec<MemberId>> {
        let parties: Vec<String> = change_party::Entity::find()
            .select_only()
            .column(change_party::Column::Party)
            .filter(change_party::Column::ChangeId.eq(change_id))
            .into_tuple()
            .all(&self.db)
            .await?;
        Ok(members_among(&parties))
    }

    /// For each of the User's logins, the last change that gave it to them.
    pub async fn attachments(&self, member: MemberId) -> Result<BTreeMap<LoginKey, Attachment>> {
        let logins = self.logins(Some(&[member])).await?;
        let mut wanted: BTreeSet<LoginKey> =
            logins.into_iter().map(|login| login.record.key).collect();
        let theirs =
            Condition::all().add(change::Column::Id.in_subquery(involving([&Party::User(member)])));
        let mut found = BTreeMap::new();
        for change in self.changes_where(State::Done, theirs).await?.iter().rev() {
            if wanted.is_empty() {
                break;
            }
            for edit in self.whole_plan(change).await?.edits() {
                if let Edit::Login(diff) = edit
                    && let Some(login) = &diff.after
                    && login.member_id == member
                    && wanted.remove(&login.key)
                {
                    let attachment = Attachment {
                        by: change.actor.name.clone(),
                        on: change.at.date_naive().to_string(),
                        kind: change.plan.kind,
                    };
                    found.insert(login.key.clone(), attachment);
                }
            }
        }
        Ok(found)
    }
}
