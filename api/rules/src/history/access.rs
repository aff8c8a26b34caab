//! Who had access to a database at some moment, by playing the history up to it.

use std::collections::BTreeMap;

use crate::{DatabaseKey, Edit, LaborId, Link, MemberId, Time, User, erasure::BLANK};

/// What no report of access can know.
pub const CAVEAT: &str = "This follows from LaborLink's history. It cannot know what plain SQL did, \
     such as a Labor that the maintenance system deactivated, or a database that was replaced by a copy.";

/// Someone who could sign in to a database.
#[derive(Clone, Debug, PartialEq)]
pub struct Access {
    /// As they were then.
    pub user: User,
    /// Of their Labor, as it was then.
    pub labor_id: LaborId,
    /// The change that last gave them access, or gave it back.
    pub granted_by: Grant,
}

/// A change, by its number and the moment at which it took effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grant {
    /// Its number.
    pub change: i64,
    /// When it took effect.
    pub at: Time,
}

/// One database's links, and what their access depends on, as of the edits played so far.
pub struct Replay {
    database: DatabaseKey,
    users: BTreeMap<MemberId, User>,
    links: BTreeMap<MemberId, Link>,
    /// Whose link took each key last.
    owners: BTreeMap<i64, MemberId>,
    /// The rows that were last seen inactive, each with who was in it.
    inactive: BTreeMap<i64, LaborId>,
    grants: BTreeMap<MemberId, Grant>,
}

impl Replay {
    /// Before the first change.
    pub fn of(database: DatabaseKey) -> Self {
        Self {
            database,
            users: BTreeMap::new(),
            links: BTreeMap::new(),
            owners: BTreeMap::new(),
            inactive: BTreeMap::new(),
            grants: BTreeMap::new(),
        }
    }

    /// Edits come in the order of the history.
    pub fn play(&mut self, change: Grant, edit: &Edit) {
        let member = self.concerned(edit);
        let row = |replay: &Self| replay.usable_link(member?, change.at)?.labor_pk();

        let before = row(self);
        self.apply(edit);
        let after = row(self);
        if let Some(member) = member.filter(|_| after.is_some() && after != before) {
            self.grants.insert(member, change);
        }
    }

    /// In the order of their Member IDs.
    pub fn access_at(&self, at: Time) -> Vec<Access> {
        let access = |(member, grant): (&MemberId, &Grant)| {
            Some(Access {
                labor_id: self.usable_link(*member, at)?.labor_id()?.clone(),
                user: self.users.get(member)?.clone(),
                granted_by: *grant,
            })
        };
        self.grants.iter().filter_map(access).collect()
    }

    fn concerned(&self, edit: &Edit) -> Option<MemberId> {
        match edit {
            Edit::User(_) | Edit::Link(_) => edit.members().pop(),
            Edit::Labor(diff) => self.owners.get(&diff.states().next()?.labor_pk).copied(),
            _ => None,
        }
    }

    fn apply(&mut self, edit: &Edit) {
        match edit {
            Edit::User(diff) => {
                if let Some(old) = &diff.before {
                    self.users.remove(&old.member_id);
                }
                if let Some(new) = diff.after.as_deref() {
                    self.users.insert(new.member_id, new.clone());
                }
            }
            Edit::Link(diff) if diff.states().all(|link| link.database == self.database) => {
                if let Some(old) = &diff.before {
                    self.links.remove(&old.member_id);
                }
                if let Some(new) = diff.after.as_deref() {
                    self.owners
                        .extend(new.labor_pk().map(|pk| (pk, new.member_id)));
                    self.links.insert(new.member_id, new.clone());
                }
            }
            Edit::Labor(diff) if edit.database() == Some(&self.database) => {
                if let Some(old) = &diff.before {
                    self.inactive.remove(&old.labor_pk);
                }
                if let Some(new) = diff.after.as_deref().filter(|labor| !labor.active) {
                    self.inactive.insert(new.labor_pk, new.proving_id());
                }
            }
            _ => {}
        }
    }

    fn usable_link(&self, member: MemberId, at: Time) -> Option<&Link> {
        let user = self.users.get(&member)?;
        let link = self.links.get(&member)?;
        let pk = link.labor_pk()?;

        let is_theirs = self.owners.get(&pk) == Some(&member);
        // An erasure may have taken the ID out of the link alone.
        let is_that_row = |id| link.remembers(id) || link.remembers(&BLANK.into());
        let is_inactive = self.inactive.get(&pk).is_some_and(is_that_row);
        let may_sign_in = user.active && !user.has_ended(at);
        (may_sign_in && is_theirs && !is_inactive && !link.is_suspended).then_some(link)
    }
}
