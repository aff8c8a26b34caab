//! Stand-ins for the keys of new records, so that deciding twice gives the same plan.

use std::collections::BTreeMap;

use uuid::Uuid;

use crate::{DatabaseKey, Edit, LaborKey, MemberId, Plan, Question};

/// Far below any key that a maintenance system uses: some give -1 to an "unassigned" Labor.
const BASE: i64 = -(1 << 50);

pub(crate) fn user(number: i64) -> (MemberId, Uuid) {
    (MemberId(BASE - number), Uuid::from_u128(number.unsigned_abs().into()))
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
    /// The Users that it creates, some of which may bring a Member ID of their own.
    pub fn new_members(&self) -> impl Iterator<Item = MemberId> {
        self.edits().filter_map(|edit| match edit {
            Edit::User(diff) if diff.before.is_none() => diff.after.as_ref().map(|user| user.member_id),
            _ => None,
        })
    }

    pub fn assign(&mut self, keys: &NewKeys) {
        for step in &mut self.steps {
            match &mut step.edit {
                Edit::User(diff) => {
                    if let Some(user) = &mut diff.after
                        && let Some(real) = keys.users.get(&user.member_id)
                    {
                        (user.member_id, user.user_guid) = *real;
                    }
                }
                Edit::Login(diff) => {
                    if let Some(login) = &mut diff.after {
                        login.member_id = keys.member(login.member_id);
                    }
                }
                Edit::Link(diff) => {
                    if let Some(link) = &mut diff.after {
                        link.member_id = keys.member(link.member_id);
                        link.labor_pk = link.labor_pk.map(|pk| keys.pk(&link.database, pk));
                    }
                }
                Edit::Labor(diff) => {
                    let Some(labor) = &mut diff.after else { continue };
                    labor.labor_pk = keys.pk(&labor.database, labor.labor_pk);
                    if let Some((member, guid)) = labor.member_id.and_then(|id| keys.users.get(&MemberId(id))) {
                        (labor.member_id, labor.user_guid) = (Some(member.0), Some(guid.to_string()));
                    }
                }
                _ => {}
            }
        }
    }
}
