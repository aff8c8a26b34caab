//! Which databases a provider's access rules give to a new person.

use std::collections::BTreeMap;

use super::{Identity, Reason, SignIn, SignInResult, refuse};
use crate::{Database, Draft, Halt, Provider, Ruling};

/// A database that someone is to get.
pub(crate) struct Access {
    pub database: Database,
    /// Whether a Labor is created there if none matches.
    pub may_create: bool,
}

/// Production first. A rule for a group counts only if they are known to be in it.
pub(crate) fn granted(
    draft: &Draft,
    provider: &Provider,
    identity: &Identity,
) -> Ruling<Vec<Access>> {
    let mut granted = BTreeMap::new();
    for rule in &provider.access_rules {
        if identity.is_among(rule.group.as_deref()) {
            let database = draft.config.database(&rule.database)?;
            let access = granted
                .entry((database.purpose, &database.key))
                .or_insert_with(|| Access {
                    database: database.clone(),
                    may_create: false,
                });
            access.may_create |= rule.create_labor;
        }
    }
    Ok(granted.into_values().collect())
}

impl SignIn {
    /// As [`granted`], with a line in the trace for each rule, and a refusal in place of none.
    pub(super) fn granted_databases(&mut self, draft: &Draft) -> SignInResult<Vec<Access>> {
        for rule in self.provider.access_rules.clone() {
            let database = draft.config.database(&rule.database).map_err(Halt::from)?;
            let name = &database.name;
            let applies = self.identity.is_among(rule.group.as_deref());
            let line = match &rule.group {
                None => format!("An access rule gives everyone {name}."),
                Some(_) if self.identity.groups.is_none() => {
                    return refuse(Reason::GroupsUnknown {
                        provider: self.provider.name.clone(),
                    });
                }
                Some(group) if applies => {
                    format!("They are in the group {group}, which gives {name}.")
                }
                Some(group) => {
                    format!("They are not in the group {group}, which would give {name}.")
                }
            };
            let code = if applies {
                "ACCESS_RULE_APPLIES"
            } else {
                "ACCESS_RULE_DOES_NOT_APPLY"
            };
            self.note(code, line);
        }

        let granted = granted(draft, &self.provider, &self.identity)?;
        if granted.is_empty() {
            return refuse(Reason::NoDatabase);
        }
        Ok(granted)
    }
}
