//! The SCIM Users that have yet to be applied, and what came of those that were.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use entity::directory::{
    scim_member,
    scim_resource::{self, Column},
};
use rules::{LoginKey, ProviderKey, directory::Brake, sign_in::Group};
use scim::{Kind, Resource};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, PaginatorTrait, QueryFilter, QueryOrder, QuerySelect, Select,
};

use super::scim_reads::{live, of_kind, to_group, to_resource};
use crate::{
    Result,
    store::{Event, Registration, Time, connection::BATCH, secrets::digest},
};

/// How far back the brake counts.
const BRAKE_WINDOW: TimeDelta = TimeDelta::hours(1);

/// A User, as they are to be applied.
pub struct Due {
    pub number: i64,
    version: i64,
    pub resource: Resource,
    pub groups: Vec<Group>,
    pub has_left: bool,
    /// Whether they have left, but another resource with their `externalId` has not.
    pub is_superseded: bool,
    pub has_new_details: bool,
    pub is_held: bool,
    pub former_external_id: Option<String>,
    pub awaits_groups_until: Option<Time>,
}

/// What came of applying one.
#[derive(Clone, Default)]
pub struct Settlement {
    /// None if nothing is left to try.
    pub retry_at: Option<Time>,
    pub is_held: bool,
    pub note: Option<String>,
    pub took_access: bool,
    /// The login that it speaks for, if it names one.
    pub login: Option<LoginKey>,
    pub forgets_former_id: bool,
    pub has_applied_details: bool,
}

impl Registration {
    async fn numbers(&self, select: Select<scim_resource::Entity>) -> Result<Vec<i64>> {
        let select = select
            .select_only()
            .column(Column::Number)
            .order_by_asc(Column::Number);
        Ok(select.into_tuple().all(&self.db).await?)
    }

    pub async fn overdue_scim_users(&self, provider: &ProviderKey, now: Time) -> Result<Vec<i64>> {
        self.numbers(of_kind(provider, Kind::User).filter(Column::DueAt.lte(now)))
            .await
    }

    pub async fn all_scim_users(&self, provider: &ProviderKey) -> Result<Vec<i64>> {
        self.numbers(of_kind(provider, Kind::User)).await
    }

    pub async fn held_scim_users(&self, provider: &ProviderKey) -> Result<Vec<i64>> {
        self.numbers(of_kind(provider, Kind::User).filter(Column::IsHeld.eq(true)))
            .await
    }

    /// Each is read before its groups, so that a change in between shows in its version.
    pub async fn due_scim_users(
        &self,
        provider: &ProviderKey,
        numbers: &[i64],
    ) -> Result<Vec<Due>> {
        let mut due = Vec::new();
        for batch in numbers.chunks(BATCH) {
            let select = scim_resource::Entity::find()
                .filter(Column::Number.is_in(batch.to_vec()))
                .order_by_asc(Column::Number);
            let rows = select.all(&self.db).await?;
            let mut groups = self.groups_of(provider, &rows).await?;
            let present = self.still_present(provider, &rows).await?;

            for row in rows {
                let is_present = |key: &String| present.contains(key);
                due.push(Due {
                    number: row.number,
                    version: row.version,
                    resource: to_resource(&row)?,
                    groups: groups.remove(&row.id).unwrap_or_default(),
                    has_left: row.has_left,
                    is_superseded: row.has_left
                        && row.external_key.as_ref().is_some_and(is_present),
                    is_held: row.is_held,
                    has_new_details: row.has_new_details,
                    former_external_id: row.former_external_id,
                    awaits_groups_until: row.awaits_groups_until,
                });
            }
        }
        Ok(due)
    }

    /// By the ID of each User.
    async fn groups_of(
        &self,
        provider: &ProviderKey,
        users: &[scim_resource::Model],
    ) -> Result<BTreeMap<String, Vec<Group>>> {
        let select = scim_member::Entity::find()
            .filter(scim_member::Column::Member.is_in(users.iter().map(|user| &user.id)))
            .find_also_related(scim_resource::Entity)
            .filter(Column::ProviderKey.eq(provider.as_str()))
            .order_by_asc(Column::Number);
        let mut groups = BTreeMap::<String, Vec<Group>>::new();
        for (membership, group) in select.all(&self.db).await? {
            let group = group.as_ref().map(to_group).transpose()?;
            groups.entry(membership.member).or_default().extend(group);
        }
        Ok(groups)
    }

    /// Of those who have left, the external IDs that a User who has not has too.
    async fn still_present(
        &self,
        provider: &ProviderKey,
        users: &[scim_resource::Model],
    ) -> Result<BTreeSet<String>> {
        let leavers = users.iter().filter(|user| user.has_left);
        let keys: Vec<&String> = leavers
            .filter_map(|user| user.external_key.as_ref())
            .collect();
        if keys.is_empty() {
            return Ok(BTreeSet::new());
        }
        let select = live(provider, Kind::User)
            .filter(Column::HasLeft.eq(false))
            .filter(Column::ExternalKey.is_in(keys));
        let rows = select.all(&self.db).await?;
        Ok(rows
            .into_iter()
            .filter_map(|row| row.external_key)
            .collect())
    }

    pub async fn scim_brake(&self, provider: &ProviderKey, now: Time) -> Result<Brake> {
        let recent =
            of_kind(provider, Kind::User).filter(Column::TookAccessAt.gt(now - BRAKE_WINDOW));
        let already = recent.clone().count(&self.db).await? as usize;
        let disabled = recent
            .filter(Column::HasLeft.eq(true))
            .count(&self.db)
            .await? as usize;
        Ok(Brake {
            people: self.people_at(provider).await? + disabled,
            already,
        })
    }

    /// One that has changed since it was read is due again, since its older state may have been
    /// applied last. The first to be held is announced.
    pub async fn settle_scim_users(
        &self,
        provider: &ProviderKey,
        settled: &[(&Due, Settlement)],
        now: Time,
    ) -> Result {
        let locked = self.lock().await?;
        if settled.iter().any(|(_, settlement)| settlement.is_held)
            && locked.held_scim_users(provider).await?.is_empty()
        {
            let provider = provider.clone();
            locked.announce(&Event::DirectoryHeld { provider }).await?;
        }

        for (due, settlement) in settled {
            let login = settlement.login.as_ref();
            let took_access_at = if settlement.took_access {
                Set(Some(now))
            } else {
                NotSet
            };
            let row = scim_resource::ActiveModel {
                due_at: Set(settlement.retry_at),
                is_held: Set(settlement.is_held),
                note: Set(settlement.note.clone()),
                subject_digest: Set(login.map(|login| digest(&login.subject))),
                former_external_id: if settlement.forgets_former_id {
                    Set(None)
                } else {
                    NotSet
                },
                has_new_details: if settlement.has_applied_details {
                    Set(false)
                } else {
                    NotSet
                },
                took_access_at: took_access_at.clone(),
                ..Default::default()
            };
            let update = |row| {
                scim_resource::Entity::update_many()
                    .set(row)
                    .filter(Column::Number.eq(due.number))
            };
            let unchanged = update(row).filter(Column::Version.eq(due.version));
            if unchanged.exec(&locked.db).await?.rows_affected == 0 {
                let again = scim_resource::ActiveModel {
                    due_at: Set(Some(now)),
                    took_access_at,
                    ..Default::default()
                };
                update(again).exec(&locked.db).await?;
            }
        }
        locked.commit().await
    }

    /// Once their leaving is applied, and no longer counts for the brake.
    pub(in crate::store) async fn forget_deleted_scim_users(&self, now: Time) -> Result {
        scim_resource::Entity::delete_many()
            .filter(Column::IsGroup.eq(false))
            .filter(Column::IsDeleted.eq(true))
            .filter(Column::IsHeld.eq(false))
            .filter(Column::DueAt.is_null())
            .filter(Column::ModifiedAt.lt(now - BRAKE_WINDOW * 2))
            .exec(self.writes())
            .await?;
        Ok(())
    }
}
