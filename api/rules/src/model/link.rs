//! A link: which Labor a User is, in one database.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, Labor, LaborId, LaborKey, MemberId, User};

/// Which Labor a User is in one database. The tables and the API split it into a container and its
/// resource.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredLink", into = "StoredLink")]
pub struct Link {
    /// Whose it is.
    pub member_id: MemberId,
    /// A User has one link in each database.
    pub database: DatabaseKey,
    /// What it points at.
    pub target: LinkTarget,
    /// They have lost the group that gave this database. The Labor stays theirs, and gives no
    /// access.
    pub is_suspended: bool,
    /// A person gave it, so no group takes it away.
    pub is_by_hand: bool,
}

/// What a link points at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkTarget {
    /// Nothing yet: support has still to approve the sign-up.
    AwaitingApproval,
    /// A row, which may have become someone else since. [`Link::holds`] tells.
    Labor(RememberedLabor),
}

/// What a link knows of its row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RememberedLabor {
    /// None once a broken link has given up its key to the person whose row that now is.
    pub pk: Option<i64>,
    /// As [`Labor::proving_id`] had it.
    pub id: LaborId,
    /// The GUID that was on the row when it was linked, where LaborLink did not write its own.
    pub seen_guid: Option<String>,
}

impl Link {
    pub(crate) fn awaiting(member_id: MemberId, database: DatabaseKey) -> Self {
        Self {
            member_id,
            database,
            target: LinkTarget::AwaitingApproval,
            is_suspended: false,
            is_by_hand: false,
        }
    }

    pub(crate) fn to(labor: &Labor, member_id: MemberId, seen_guid: Option<String>) -> Self {
        let remembered = RememberedLabor {
            pk: Some(labor.labor_pk),
            id: labor.proving_id(),
            seen_guid,
        };
        Self {
            member_id,
            database: labor.database.clone(),
            target: LinkTarget::Labor(remembered),
            is_suspended: false,
            is_by_hand: false,
        }
    }

    /// Saying anew which Labor someone is does not say whether they should have the database.
    pub(crate) fn in_place_of(self, old: Option<&Self>) -> Self {
        Self {
            is_suspended: old.is_some_and(|old| old.is_suspended),
            is_by_hand: old.is_some_and(|old| old.is_by_hand),
            ..self
        }
    }

    /// Whether it is a sign-up that support has not approved yet.
    pub fn is_awaiting(&self) -> bool {
        self.target == LinkTarget::AwaitingApproval
    }

    /// None for a sign-up.
    pub fn remembered(&self) -> Option<&RememberedLabor> {
        match &self.target {
            LinkTarget::AwaitingApproval => None,
            LinkTarget::Labor(labor) => Some(labor),
        }
    }

    /// The ID that it remembers, also when it is broken.
    pub fn labor_id(&self) -> Option<&LaborId> {
        Some(&self.remembered()?.id)
    }

    pub(crate) fn remembers(&self, id: &LaborId) -> bool {
        self.labor_id().is_some_and(|own| own.matches(id))
    }

    /// The key of its row, if it has one.
    pub fn labor_pk(&self) -> Option<i64> {
        self.remembered()?.pk
    }

    /// The same, with the database.
    pub fn labor_key(&self) -> Option<LaborKey> {
        self.labor_pk().map(|pk| LaborKey {
            database: self.database.clone(),
            pk,
        })
    }

    /// Whether this row is still the User's Labor. A key alone is no proof: after `test` is
    /// replaced by a copy of `prod`, key 17 is someone else.
    pub fn holds(&self, user: &User, labor: &Labor) -> bool {
        let Some(remembered) = self.remembered() else {
            return false;
        };
        if self.labor_key() != Some(labor.key()) {
            return false;
        }
        if labor.guid() == Some(user.user_guid) {
            return true;
        }
        match (&remembered.seen_guid, labor.mark()) {
            (Some(seen), Some(now)) => seen.eq_ignore_ascii_case(now),
            (None, None) => labor.proving_id().matches(&remembered.id),
            _ => false,
        }
    }

    pub(crate) fn with_labor_id(mut self, id: LaborId) -> Self {
        if let LinkTarget::Labor(labor) = &mut self.target {
            labor.id = id;
        }
        self
    }

    /// For a broken link, so that another can have the key.
    pub(crate) fn without_key(mut self) -> Self {
        if let LinkTarget::Labor(labor) = &mut self.target {
            labor.pk = None;
        }
        self
    }
}

/// A link as plans store it and the API lists its fields. There a sign-up has a blank Labor ID.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredLink {
    member_id: MemberId,
    database: DatabaseKey,
    labor_pk: Option<i64>,
    labor_id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seen_guid: Option<String>,
    #[serde(default, skip_serializing_if = "Not::not")]
    suspended: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    by_hand: bool,
}

impl From<StoredLink> for Link {
    fn from(stored: StoredLink) -> Self {
        if stored.labor_pk.is_none() && stored.labor_id.is_empty() {
            return Self::awaiting(stored.member_id, stored.database);
        }
        let remembered = RememberedLabor {
            pk: stored.labor_pk,
            id: stored.labor_id.into(),
            seen_guid: stored.seen_guid,
        };
        Self {
            member_id: stored.member_id,
            database: stored.database,
            target: LinkTarget::Labor(remembered),
            is_suspended: stored.suspended,
            is_by_hand: stored.by_hand,
        }
    }
}

impl From<Link> for StoredLink {
    fn from(link: Link) -> Self {
        Self {
            labor_pk: link.labor_pk(),
            labor_id: link.labor_id().map(LaborId::to_string).unwrap_or_default(),
            seen_guid: link.remembered().and_then(|labor| labor.seen_guid.clone()),
            suspended: link.is_suspended,
            by_hand: link.is_by_hand,
            member_id: link.member_id,
            database: link.database,
        }
    }
}
