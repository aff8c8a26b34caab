//! Stand-ins for the keys of new records, so that deciding twice gives the same plan.

use std::{collections::BTreeMap, sync::Arc};

use uuid::Uuid;

use crate::{DatabaseKey, Edit, LaborKey, MemberId, Plan, Question, User};

/// Far below any key that a maintenance system uses: some give -1 to an "unassigned" Labor.
const BASE: i64 = -(1 << 50);

pub(crate) fn user(number: i64) -> (MemberId, Uuid) {
    (MemberId(BASE - number), Uuid::from_u64_pair(u64::MAX, number.unsigned_abs()))
}

pub(crate) fn labor(number: i64) -> i64 {
    BASE - number
}

pub(crate) fn is_placeholder(key: i64) -> bool {
    key < BASE
}

impl MemberId {
    /// Whether the User is still to be created.
    pub fn is_placeholder(self) -> bool {
        is_placeholder(self.0)
    }
}

impl LaborKey {
    /// Whether the Labor is still to be created.
    pub fn is_placeholder(&self) -> bool {
        is_placeholder(self.pk)
    }
}

impl Question {
    pub(crate) fn is_about_a_placeholder(&self) -> bool {
        match self {
            Self::User(member) => member.is_placeholder(),
            Self::Labor(labor) | Self::Work(labor) | Self::LinkTo(labor) => labor.is_placeholder(),
            _ => false,
        }
    }
}

/// The real keys that take the place of the stand-ins.
#[derive(Clone, Debug, Default)]
pub struct NewKeys {
    pub users: BTreeMap<MemberId, (MemberId, Uuid)>,
    pub labors: BTreeMap<LaborKey, i64>,
}

impl NewKeys {
    pub fn member(&self, member: MemberId) -> MemberId {
        self.users.get(&member).map_or(member, |(real, _)| *real)
    }

    pub fn labor(&self, labor: &LaborKey) -> LaborKey {
        LaborKey { database: labor.database.clone(), pk: self.pk(&labor.database, labor.pk) }
    }

    fn pk(&self, database: &DatabaseKey, pk: i64) -> i64 {
        self.labors.get(&LaborKey { database: database.clone(), pk }).copied().unwrap_or(pk)
    }
}

impl Plan {
    /// Real keys for the Users that it creates, and the Member ID that is next afterwards. Numbering
    /// continues above any that a User brings along.
    pub fn number_users(&self, next_member_id: i64, mut fresh_guid: impl FnMut() -> Uuid) -> (NewKeys, i64) {
        let new = self.edits().filter_map(|edit| match edit {
            Edit::User(diff) if diff.before.is_none() => diff.after.as_ref(),
            _ => None,
        });
        let new: Vec<&User> = new.collect();
        let mut next = new.iter().map(|user| user.member_id.0 + 1).fold(next_member_id, i64::max);
        let mut keys = NewKeys::default();
        for user in new.into_iter().filter(|user| user.user_guid.as_u64_pair().0 == u64::MAX) {
            let numbered = if user.member_id.is_placeholder() { MemberId(next) } else { user.member_id };
            next = next.max(numbered.0 + 1);
            keys.users.insert(user.member_id, (numbered, fresh_guid()));
        }
        (keys, next)
    }

    pub fn assign(&mut self, keys: &NewKeys) {
        for step in &mut self.steps {
            match &mut step.edit {
                Edit::User(diff) => {
                    if let Some(user) = &mut Arc::make_mut(diff).after
                        && let Some(real) = keys.users.get(&user.member_id)
                    {
                        (user.member_id, user.user_guid) = *real;
                    }
                }
                Edit::Login(diff) => {
                    if let Some(login) = &mut Arc::make_mut(diff).after {
                        login.member_id = keys.member(login.member_id);
                    }
                }
                Edit::Link(diff) => {
                    if let Some(link) = &mut Arc::make_mut(diff).after {
                        link.member_id = keys.member(link.member_id);
                        link.labor_pk = link.labor_pk.map(|pk| keys.pk(&link.database, pk));
                    }
                }
                Edit::Labor(diff) => {
                    let Some(labor) = &mut Arc::make_mut(diff).after else { continue };
                    labor.labor_pk = keys.pk(&labor.database, labor.labor_pk);
                    if let Some((member, guid)) = labor.member_id.and_then(|id| keys.users.get(&MemberId(id)))
                    {
                        (labor.member_id, labor.user_guid) = (Some(member.0), Some(guid.to_string()));
                    }
                }
                _ => {}
            }
        }
    }
}
