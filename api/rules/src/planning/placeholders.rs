//! Placeholders for the keys of new records, so that deciding twice gives the same plan.

use std::collections::BTreeMap;

use uuid::Uuid;

use super::describe;
use crate::{
    Config, DatabaseKey, Diff, Edit, Labor, LaborId, LaborKey, Link, LinkTarget, MemberId, Notice,
    Party, Plan, Question, User, people::distinct::Pair,
};

/// Far below any key that a maintenance system uses: some give -1 to an "unassigned" Labor.
const BASE: i64 = -(1 << 50);
const PLACEHOLDER_ID: &str = "(new)";
const MAX_REWRITE_WARNINGS: usize = 5;

/// The Member ID and GUID for the new User with this number, from 1.
pub(crate) fn user(number: i64) -> (MemberId, Uuid) {
    let guid = Uuid::from_u64_pair(u64::MAX, number.unsigned_abs());
    (MemberId(BASE - number), guid)
}

pub(crate) fn is_placeholder(key: i64) -> bool {
    key < BASE
}

pub(crate) fn is_placeholder_guid(guid: Uuid) -> bool {
    let (high, _) = guid.as_u64_pair();
    high == u64::MAX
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

/// The real keys that replace a plan's placeholders.
#[derive(Clone, Debug, Default)]
pub struct NewKeys {
    /// The Member IDs of new Users, by their placeholders.
    pub members: BTreeMap<MemberId, MemberId>,
    /// The GUIDs of new Users, by their placeholders.
    pub guids: BTreeMap<Uuid, Uuid>,
    /// The keys that the databases gave to new labors, by their placeholders.
    pub labors: BTreeMap<LaborKey, i64>,
    /// The rows that their database stored otherwise than planned, as they were read back.
    pub rewritten: BTreeMap<LaborKey, Labor>,
}

impl NewKeys {
    /// The real Member ID for a placeholder. Any other comes back as it is.
    pub fn member(&self, member: MemberId) -> MemberId {
        self.members.get(&member).copied().unwrap_or(member)
    }

    /// The real key for a placeholder. Any other comes back as it is.
    pub fn labor(&self, labor: &LaborKey) -> LaborKey {
        LaborKey {
            database: labor.database.clone(),
            pk: self.pk(&labor.database, labor.pk),
        }
    }

    fn pk(&self, database: &DatabaseKey, pk: i64) -> i64 {
        let key = LaborKey {
            database: database.clone(),
            pk,
        };
        self.labors.get(&key).copied().unwrap_or(pk)
    }

    fn assign_to_user(&self, user: &mut User) {
        user.member_id = self.member(user.member_id);
        if let Some(real) = self.guids.get(&user.user_guid) {
            user.user_guid = *real;
        }
    }

    fn assign_to_link(&self, link: &mut Link) {
        link.member_id = self.member(link.member_id);
        let LinkTarget::Labor(labor) = &mut link.target else {
            return;
        };
        let Some(pk) = labor.pk else { return };
        let key = self.labor(&LaborKey {
            database: link.database.clone(),
            pk,
        });
        labor.pk = Some(key.pk);
        if let Some(stored) = self.rewritten.get(&key) {
            labor.id = stored.proving_id();
        }
    }

    fn assign_to_pair(&self, pair: &mut Pair) {
        for (key, labor) in pair.keys().iter().zip(&mut pair.labors) {
            let key = self.labor(key);
            labor.pk = key.pk;
            if let Some(stored) = self.rewritten.get(&key) {
                labor.labor_id = stored.proving_id();
            }
        }
        pair.labors.sort_by_key(|labor| labor.pk);
    }

    fn assign_to_labor(&self, labor: &mut Labor) {
        labor.labor_pk = self.pk(&labor.database, labor.labor_pk);
        labor.member_id = labor
            .member_id
            .map(|member| self.member(MemberId(member)).0);
        if let Some(real) = labor.guid().and_then(|guid| self.guids.get(&guid)) {
            labor.user_guid = Some(real.to_string());
        }
        if let Some(stored) = self.rewritten.get(&labor.key()) {
            *labor = stored.clone();
        }
    }

    /// None if the Labor was stored as planned.
    fn rewrite_warning(&self, planned: &Labor, config: &Config) -> Option<Notice> {
        let stored = self.rewritten.get(&self.labor(&planned.key()))?;
        let mut planned = Labor {
            labor_pk: stored.labor_pk,
            ..planned.clone()
        };
        if planned.labor_id.is_placeholder() {
            planned.labor_id = stored.labor_id.clone();
        }
        let diff = Diff::between(Some(&planned), Some(stored))?;

        let database = config.database_name(&stored.database);
        let words = describe::changed_words(&diff);
        let id = stored.proving_id();
        let message = format!(
            "{database} has its own way with the {words} of Labor {id}. \
             The history has what was stored."
        );
        Some(Notice::new("VALUE_REWRITTEN", message))
    }
}

impl Plan {
    /// Real keys for the Users that it creates, and the Member ID that is next afterwards.
    /// Numbering continues above any that a User brings along, and any that a mapped table holds.
    pub fn number_users(
        &self,
        next_member_id: i64,
        mut fresh_guid: impl FnMut() -> Uuid,
    ) -> (NewKeys, i64) {
        let new_users: Vec<&User> = self
            .edits()
            .filter_map(|edit| match edit {
                Edit::User(diff) if diff.before.is_none() => diff.after.as_deref(),
                _ => None,
            })
            .collect();
        let mut next = new_users
            .iter()
            .map(|user| user.member_id.0)
            .chain([self.highest_member_id])
            .map(|taken| taken + 1)
            .fold(next_member_id, i64::max);

        let mut keys = NewKeys::default();
        for user in new_users {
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

    /// A warning for the first few rows that their database stored otherwise than this plan has
    /// them.
    pub fn rewrites(&self, keys: &NewKeys, config: &Config) -> Vec<Notice> {
        self.edits()
            .filter_map(|edit| match edit {
                Edit::Labor(diff) => keys.rewrite_warning(diff.after.as_deref()?, config),
                _ => None,
            })
            .take(MAX_REWRITE_WARNINGS)
            .collect()
    }

    /// Replaces its placeholders with the real keys, and its rewritten rows with what was stored.
    pub fn assign(&mut self, keys: &NewKeys) {
        for concern in &mut self.concerns {
            for party in &mut concern.evidence.parties {
                if let Party::User(member) = party {
                    *member = keys.member(*member);
                }
            }
        }
        for step in &mut self.steps {
            match &mut step.edit {
                Edit::User(diff) => {
                    if let Some(user) = diff.after_mut() {
                        keys.assign_to_user(user);
                    }
                }
                Edit::Login(diff) => {
                    if let Some(login) = diff.after_mut() {
                        login.member_id = keys.member(login.member_id);
                    }
                }
                Edit::Link(diff) => {
                    if let Some(link) = diff.after_mut() {
                        keys.assign_to_link(link);
                    }
                }
                Edit::Labor(diff) => {
                    if let Some(labor) = diff.after_mut() {
                        keys.assign_to_labor(labor);
                    }
                }
                Edit::Distinct(edit) => keys.assign_to_pair(&mut edit.pair),
                Edit::SetPassword(member) => *member = keys.member(*member),
                _ => {}
            }
        }
    }
}
