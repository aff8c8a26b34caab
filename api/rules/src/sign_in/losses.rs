//! Whether a provider's word is enough to take access away.

use super::Identity;
use crate::{DatabaseKey, Draft, Link, LoginKey, Provider, Ruling, User};

/// What a directory has said besides one person's identity. A sign-in says nothing besides.
#[derive(Clone, Copy, Default)]
pub(crate) struct Besides<'a> {
    /// The groups in the access rules of which it says nothing either way.
    pub unknown_groups: &'a [String],
    /// Its logins that sign no one in any more, in order.
    pub ended_logins: &'a [LoginKey],
}

impl Besides<'_> {
    /// For a link that no rule gives: whether some rule could, and each is known not to.
    pub fn is_lost(self, provider: &Provider, identity: &Identity, link: &Link) -> bool {
        let rules = provider
            .access_rules
            .iter()
            .filter(|rule| rule.database == link.database);
        let mut groups = rules.filter_map(|rule| rule.group.as_ref());
        identity.groups.is_some()
            && provider.has_rule_for(&link.database)
            && groups.all(|group| !self.unknown_groups.contains(group))
    }

    /// Why only a person may take this database from the User, or with none everything: they are
    /// staff, or may be here by another login.
    pub fn why_a_person_decides(
        self,
        draft: &Draft,
        provider: &Provider,
        identity: &Identity,
        user: &User,
        database: Option<&DatabaseKey>,
    ) -> Ruling<Option<String>> {
        if let Some(role) = user.role {
            return Ok(Some(format!("they have the role {}", role.name())));
        }
        let own = provider.login_key(&identity.subject);
        for login in draft.logins_of(user.member_id)? {
            let other = draft.config.provider(&login.key.provider)?;
            let works =
                other.signs_people_in() && self.ended_logins.binary_search(&login.key).is_err();
            let may_give_it = database.is_none_or(|database| other.has_rule_for(database));
            if login.key != own && works && may_give_it {
                return Ok(Some(format!("they have another login, at {}", other.name)));
            }
        }
        Ok(None)
    }
}
