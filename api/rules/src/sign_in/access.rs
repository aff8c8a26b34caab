//! Which databases a provider's access rules give to a person.

use std::collections::BTreeMap;

use super::{Identity, Reason, SignIn, SignInResult, groups::is_member, refuse};
use crate::{Database, Draft, Halt, LaborField, LaborKey, Provider, Ruling, people::fit};

/// A database that someone is to get.
pub(crate) struct Access {
    pub database: Database,
    /// Whether a Labor is created there if none matches.
    pub may_create: bool,
    /// What a Labor gets that is created there. Of two rules, the earlier counts.
    details: BTreeMap<LaborField, String>,
}

impl Access {
    /// Gives a new Labor the craft and the repair center that the rules name.
    pub fn equip(&self, draft: &mut Draft, key: &LaborKey) -> Ruling {
        let mut labor = draft.labor(key)?;
        for (field, value) in &self.details {
            match fit::detail(draft, &key.database, *field, Some(value.clone())) {
                Ok(value) => labor.set_detail(*field, value),
                // Such as a label that its lookup no longer has. It keeps no one out.
                Err(Halt::Problem(problem)) => {
                    let message =
                        format!("An access rule's {} is left out. {problem}", field.noun());
                    draft.warn_once("RULE_DETAIL_LEFT_OUT", message);
                }
                Err(halt) => return Err(halt),
            }
        }
        draft.put_labor(labor);
        Ok(())
    }
}

/// Production first. A rule for a group counts only if they are known to be in it.
pub(crate) fn granted(
    draft: &Draft,
    provider: &Provider,
    identity: &Identity,
) -> Ruling<Vec<Access>> {
    let mut granted = BTreeMap::new();
    for rule in &provider.access_rules {
        if is_member(draft, provider, identity, rule.group.as_deref())? {
            let database = draft.config.database(&rule.database)?;
            let access = granted
                .entry((database.purpose, &database.key))
                .or_insert_with(|| Access {
                    database: database.clone(),
                    may_create: false,
                    details: BTreeMap::new(),
                });
            access.may_create |= rule.create_labor;
            for (field, value) in [
                (LaborField::Craft, &rule.craft),
                (LaborField::RepairCenter, &rule.repair_center),
            ] {
                if let Some(value) = value.as_ref().filter(|_| rule.create_labor) {
                    access.details.entry(field).or_insert_with(|| value.clone());
                }
            }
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
            let applies = is_member(draft, &self.provider, &self.identity, rule.group.as_deref())?;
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
