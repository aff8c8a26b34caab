//! Stand-ins for the keys of new records, so that deciding twice gives the same plan.

use std::{collections::BTreeMap, sync::Arc};

use uuid::Uuid;

use super::describe;
use crate::{
    Config, DatabaseKey, Diff, Edit, Labor, LaborId, LaborKey, LinkTarget, MemberId, Notice, Party,
    Plan, Question, User,
};

/// Far below any key that a maintenance system uses: some give -1 to an "unassigned" Labor.
const BASE: i64 = -(1 << 50);
const PLACEHOLDER_ID: &str = "(new)";

pub(crate) fn user(number: i64) -> (MemberId, Uuid) {
    (
        MemberId(BASE - number),
        Uuid::from_u64_pair(u64::MAX, number.unsigned_abs()),
    )
}

pub(crate) fn is_placeholder(key: i64) -> bool {
    key < BASE
}

pub(crate) fn is_placeholder_guid(guid: Uuid) -> bool {
    guid.as_u64_pair().0 == u64::MAX
}

impl MemberId {
    /// Whether the User is still to be created.
    pub fn is_placeholder(self) -> bool {
        is_placeholder(self.0)
    }
}

impl LaborId {
    /// For a new Labor in a table where the key serves as the ID.
    pub(crate) fn placeholder() -> Self {
        Self::from(PLACEHOLDER_ID)
    }

    pub(crate) fn is_placeholder(&self) -> bool {
        self.as_str() == PLACEHOLDER_ID
    }
}

impl LaborKey {
    /// For the new Labor with this number, from 1.
    pub fn placeholder(database: DatabaseKey, number: i64) -> Self {
        Self {
            database,
            pk: BASE - number,
        }
    }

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
    pub members: BTreeMap<MemberId, MemberId>,
    pub guids: BTreeMap<Uuid, Uuid>,
    pub labors: BTreeMap<LaborKey, i64>,
    /// The rows that their database stored otherwise than planned, as they were read back.
    pub rewritten: BTreeMap<LaborKey, Labor>,
}

impl NewKeys {
    pub fn member(&self, member: MemberId) -> MemberId {
        self.members.get(&member).copied().unwrap_or(member)
    }

    pub fn labor(&self, labor: &LaborKey) -> LaborKey {
        LaborKey {
            database: labor.database.clone(),
            pk: self.pk(&labor.database, labor.pk),
        }
    }

    fn pk(&self, database: &DatabaseKey, pk: i64) -> i64 {
        self.labors
            .get(&LaborKey {
                database: database.clone(),
                pk,
            })
            .copied()
            .unwrap_or(pk)
    }
}

impl Plan {
    /// Real keys for the Users that it creates, and the Member ID that is next afterwards. Numbering
    /// continues above any that a User brings along, and any that a mapped table holds.
    pub fn number_users(
        &self,
        next_member_id: i64,
        mut fresh_guid: impl FnMut() -> Uuid,
    ) -> (NewKeys, i64) {
        let new = self.edits().filter_map(|edit| match edit {
            Edit::User(diff) if diff.before.is_none() => diff.after.as_ref(),
            _ => None,
        });
        let new: Vec<&User> = new.collect();
        let taken = new
            .iter()
            .map(|user| user.member_id.0)
            .chain([self.highest_member_id]);
        let mut next = taken
            .map(|member| member + 1)
            .fold(next_member_id, i64::max);
        let mut keys = NewKeys::default();
        for user in new {
            if user.member_id.is_placeholder() {
                keys.members.insert(user.member_id, MemberId(next));
                next += 1;
            }
            if is_placeholder_guid(user.user_guid) {
                keys.guids.insert(user.user_guid, fresh_guid());
            }
        }
        (keys, next)
    }

    /// A warning for the first few rows that their database stored otherwise than this plan has them.
    pub fn rewrites(&self, keys: &NewKeys, config: &Config) -> Vec<Notice> {
        const MOST: usize = 5;
        let planned = self.edits().filter_map(|edit| {
            if let Edit::Labor(diff) = edit {
                diff.after.as_ref()
            } else {
                None
            }
        });
        let warnings = planned.filter_map(|planned| {
            let stored = keys.rewritten.get(&keys.labor(&planned.key()))?;
            let mut planned = Labor {
                labor_pk: stored.labor_pk,
                ..planned.clone()
            };
            if planned.labor_id.is_placeholder() {
                planned.labor_id = stored.labor_id.clone();
            }
            let diff = Diff::between(Some(&planned), Some(stored))?;
            let (database, words) = (
                config.database_name(&stored.database),
                describe::changed_words(&diff),
            );
            let message = format!(
                "{database} has its own way with the {words} of Labor {}.",
                stored.proving_id()
            );
            Some(Notice::new(
                "VALUE_REWRITTEN",
                format!("{message} The history has what was stored."),
            ))
        });
        warnings.take(MOST).collect()
    }

    pub fn assign(&mut self, keys: &NewKeys) {
        for party in self
            .concerns
            .iter_mut()
            .flat_map(|concern| &mut concern.evidence.parties)
        {
            if let Party::User(member) = party {
                *member = keys.member(*member);
            }
        }
        for step in &mut self.steps {
            match &mut step.edit {
                Edit::User(diff) => {
                    if let Some(user) = &mut Arc::make_mut(diff).after {
                        user.member_id = keys.member(user.member_id);
                        user.user_guid = keys
                            .guids
                            .get(&user.user_guid)
                            .copied()
                            .unwrap_or(user.user_guid);
                    }
                }
                Edit::Login(diff) => {
                    if let Some(login) = &mut Arc::make_mut(diff).after {
                        login.member_id = keys.member(login.member_id);
                    }
                }
                Edit::Link(diff) => {
                    let Some(link) = &mut Arc::make_mut(diff).after else {
                        continue;
                    };
                    link.member_id = keys.member(link.member_id);
                    let LinkTarget::Labor(labor) = &mut link.target else {
                        continue;
                    };
                    let Some(pk) = labor.pk else { continue };
                    let key = keys.labor(&LaborKey {
                        database: link.database.clone(),
                        pk,
                    });
                    labor.pk = Some(key.pk);
                    if let Some(stored) = keys.rewritten.get(&key) {
                        labor.id = stored.proving_id();
                    }
                }
                Edit::Labor(diff) => {
                    let Some(labor) = &mut Arc::make_mut(diff).after else {
                        continue;
                    };
                    labor.labor_pk = keys.pk(&labor.database, labor.labor_pk);
                    labor.member_id = labor
                        .member_id
                        .map(|member| keys.member(MemberId(member)).0);
                    if let Some(real) = labor.guid().and_then(|guid| keys.guids.get(&guid)) {
                        labor.user_guid = Some(real.to_string());
                    }
                    if let Some(stored) = keys.rewritten.get(&labor.key()) {
                        *labor = stored.clone();
                    }
                }
                Edit::SetPassword(member) => *member = keys.member(*member),
                _ => {}
            }
        }
    }
}
