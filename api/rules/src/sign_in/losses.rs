//! Whether a provider's word is enough to take access away.

use super::{Identity, groups};
use crate::{DatabaseKey, Draft, Link, LoginKey, Provider, Ruling, User, cases};

/// What a directory has said besides one person's identity. A sign-in says nothing besides.
#[derive(Clone, Copy, Default)]
pub(crate) struct Besides<'a> {
    /// The groups in the access rules of which it says nothing either way, unless SCIM has sent
    /// them.
    pub unknown_groups: &'a [String],
    /// Its logins that sign no one in any more, in order.
    pub ended_logins: &'a [LoginKey],
}

impl Besides<'_> {
    /// For a link that no rule gives: whether some rule could, and each is known not to.
    pub fn is_lost(
        self,
        draft: &Draft,
        provider: &Provider,
        identity: &Identity,
        link: &Link,
    ) -> Ruling<bool> {
        if identity.groups.is_none() || !provider.has_rule_for(&link.database) {
            return Ok(false);
        }
        let rules = provider
            .access_rules
            .iter()
            .filter(|rule| rule.database == link.database);
        for group in rules.filter_map(|rule| rule.group.as_ref()) {
            let is_in_doubt =
                self.unknown_groups.contains(group) || groups::is_of_another_form(identity, group);
            if is_in_doubt && !groups::is_sent(draft, provider, group)? {
                return Ok(false);
            }
        }
        Ok(true)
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
            if login.key != own
                && works
                && may_give_it
                && !cases::is_of_a_leaver(draft, &login.key)?
            {
                return Ok(Some(format!("they have another login, at {}", other.name)));
            }
        }
        Ok(None)
    }
}
