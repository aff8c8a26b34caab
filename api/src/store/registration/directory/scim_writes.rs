//! Storing what SCIM sends. Each write returns the numbers of the Users that it makes due.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;
use entity::directory::{
    scim_member,
    scim_resource::{self, Column},
};
use rules::{Provider, ProviderKey};
use scim::{Kind, Member, Resource};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QuerySelect,
    sea_query::{Expr, Func},
};

use super::{
    ScimRecord,
    scim_reads::{group_of, live, search_key, to_record},
};
use crate::{
    Result,
    store::{
        Locked, Time,
        connection::{BATCH, insert_all},
    },
};

/// The request applies its own changes. Only if it has not by then does a chore.
const LEFT_TO_THE_REQUEST: TimeDelta = TimeDelta::seconds(10);

/// A provider's first cycle can take hours, and sends the groups last.
const GROUPS_AWAITED_FOR: TimeDelta = TimeDelta::days(1);

fn row_of(resource: &Resource, now: Time) -> Result<scim_resource::ActiveModel> {
    Ok(scim_resource::ActiveModel {
        document: Set(serde_json::to_string(resource.attributes())?),
        name_key: Set(search_key(resource.name())),
        external_key: Set(resource.external_id().map(search_key)),
        emails: Set(search_key(&resource.emails().join(" "))),
        modified_at: Set(now),
        // A PUT that does not say brings no leaver back.
        has_left: resource.active().map_or(NotSet, |active| Set(!active)),
        ..Default::default()
    })
}

/// Only such a group's members have anything to gain or lose by it.
fn is_in_a_rule(provider: &Provider, group: &Resource) -> bool {
    let group = group_of(group);
    provider.groups().any(|name| group.is_called(name))
}

impl Locked {
    pub async fn create_scim_resource(
        &self,
        provider: &Provider,
        mut resource: Resource,
        now: Time,
    ) -> Result<(ScimRecord, Vec<i64>)> {
        let members = resource.take_members();
        let row = scim_resource::ActiveModel {
            id: Set(uuid::Uuid::new_v4().to_string()),
            provider_key: Set(provider.key.to_string()),
            is_group: Set(resource.kind() == Kind::Group),
            created_at: Set(now),
            is_deleted: Set(false),
            version: Set(0),
            is_held: Set(false),
            has_left: Set(resource.active() == Some(false)),
            has_new_details: Set(true),
            awaits_groups_until: Set(Some(now + GROUPS_AWAITED_FOR)),
            ..row_of(&resource, now)?
        };
        let record = to_record(
            scim_resource::Entity::insert(row)
                .exec_with_returning(&self.db)
                .await?,
        )?;

        self.add_members(record.number, members.iter()).await?;
        let concerned = match resource.kind() {
            Kind::User => vec![record.id.as_str()],
            Kind::Group if is_in_a_rule(provider, &resource) => ids(&members),
            Kind::Group => Vec::new(),
        };
        let due = self.make_due(&provider.key, &concerned, now).await?;
        Ok((record, due))
    }

    /// `old` has its members.
    pub async fn replace_scim_resource(
        &self,
        provider: &Provider,
        old: &ScimRecord,
        mut new: Resource,
        now: Time,
    ) -> Result<(ScimRecord, Vec<i64>)> {
        let mut before = old.resource.clone();
        let (old_members, new_members) = (before.take_members(), new.take_members());
        let is_same = before == new && old_members == new_members;
        let modified_at = if is_same { old.modified_at } else { now };

        let mut update = scim_resource::Entity::update_many().set(row_of(&new, modified_at)?);
        if (before.full_name(), before.emails()) != (new.full_name(), new.emails()) {
            update = update.col_expr(Column::HasNewDetails, true.into());
        }
        if let Some(former) = before
            .external_id()
            .filter(|id| new.external_id() != Some(id))
        {
            let earliest =
                Func::coalesce([Expr::col(Column::FormerExternalId), Expr::value(former)]);
            update = update.col_expr(Column::FormerExternalId, earliest.into());
        }
        update
            .filter(Column::Number.eq(old.number))
            .exec(&self.db)
            .await?;

        let changed = self
            .change_members(old.number, &old_members, &new_members)
            .await?;
        let is_renamed = (before.name(), before.external_id()) != (new.name(), new.external_id());
        let concerned = match new.kind() {
            Kind::User => vec![old.id.as_str()],
            Kind::Group if !is_in_a_rule(provider, &before) && !is_in_a_rule(provider, &new) => {
                Vec::new()
            }
            Kind::Group if is_renamed => [changed, ids(&new_members)].concat(),
            Kind::Group => changed,
        };
        let due = self.make_due(&provider.key, &concerned, now).await?;
        let record = ScimRecord {
            resource: new,
            modified_at,
            ..old.clone()
        };
        Ok((record, due))
    }

    /// `old` has its members.
    pub async fn delete_scim_resource(
        &self,
        provider: &Provider,
        mut old: ScimRecord,
        now: Time,
    ) -> Result<Vec<i64>> {
        let members = old.resource.take_members();
        let gone = self.change_members(old.number, &members, &[]).await?;
        let concerned = match old.resource.kind() {
            Kind::User => vec![old.id.as_str()],
            Kind::Group if is_in_a_rule(provider, &old.resource) => gone,
            Kind::Group => Vec::new(),
        };
        let due = self.make_due(&provider.key, &concerned, now).await?;

        let deleted = scim_resource::ActiveModel {
            is_deleted: Set(true),
            has_left: Set(true),
            modified_at: Set(now),
            ..Default::default()
        };
        scim_resource::Entity::update_many()
            .set(deleted)
            .filter(Column::Number.eq(old.number))
            .exec(&self.db)
            .await?;
        scim_member::Entity::delete_many()
            .filter(scim_member::Column::Member.eq(&old.id))
            .exec(&self.db)
            .await?;
        Ok(due)
    }

    async fn add_members(
        &self,
        group_number: i64,
        members: impl Iterator<Item = &Member>,
    ) -> Result {
        let row = |member: &Member| scim_member::ActiveModel {
            id: NotSet,
            group_number: Set(group_number),
            member: Set(member.id.clone()),
            sent: Set(member.sent.to_string()),
        };
        let rows = Vec::from_iter(members.map(row));
        Ok(insert_all(&self.db, rows).await?)
    }

    /// Returns the IDs of those who came or went, or were sent otherwise.
    async fn change_members<'a>(
        &self,
        group_number: i64,
        old: &'a [Member],
        new: &'a [Member],
    ) -> Result<Vec<&'a str>> {
        let before: HashMap<&str, &Member> = old
            .iter()
            .map(|member| (member.id.as_str(), member))
            .collect();
        let added: Vec<&Member> = new
            .iter()
            .filter(|member| before.get(member.id.as_str()) != Some(member))
            .collect();
        let staying: HashSet<&str> = ids(new).into_iter().collect();
        let mut changed = ids(old);
        changed.retain(|id| !staying.contains(id));

        // Whoever is taken out of a group has had their groups.
        for batch in changed.chunks(BATCH) {
            scim_resource::Entity::update_many()
                .col_expr(Column::AwaitsGroupsUntil, Expr::value(None::<Time>))
                .filter(Column::Id.is_in(batch.iter().copied()))
                .exec(&self.db)
                .await?;
        }

        changed.extend(added.iter().map(|member| member.id.as_str()));
        for batch in changed.chunks(BATCH) {
            scim_member::Entity::delete_many()
                .filter(scim_member::Column::GroupNumber.eq(group_number))
                .filter(scim_member::Column::Member.is_in(batch.iter().copied()))
                .exec(&self.db)
                .await?;
        }
        self.add_members(group_number, added.into_iter()).await?;
        Ok(changed)
    }

    async fn make_due(&self, provider: &ProviderKey, ids: &[&str], now: Time) -> Result<Vec<i64>> {
        let mut due = Vec::new();
        for batch in ids.chunks(BATCH) {
            let select = live(provider, Kind::User)
                .filter(Column::Id.is_in(batch.iter().copied()))
                .select_only()
                .column(Column::Number);
            let numbers: Vec<i64> = select.into_tuple().all(&self.db).await?;
            scim_resource::Entity::update_many()
                .col_expr(Column::Version, Expr::col(Column::Version).add(1))
                .col_expr(Column::DueAt, (now + LEFT_TO_THE_REQUEST).into())
                .filter(Column::Number.is_in(numbers.clone()))
                .exec(&self.db)
                .await?;
            due.extend(numbers);
        }
        due.sort();
        due.dedup();
        Ok(due)
    }
}

fn ids(members: &[Member]) -> Vec<&str> {
    members.iter().map(|member| member.id.as_str()).collect()
}
