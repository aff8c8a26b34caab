//! Steps in plain sentences.

mod config;
mod details;
mod field_names;
mod lists;
mod people;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

pub(crate) use field_names::{changed_words, in_words, with_changes};

use crate::{
    DatabaseKey, Diff, Draft, Edit, MemberId, ProviderKey, Ruling, WorkMove, count, erasure,
    people::{by_hand::Withholding, distinct::Distinction, withdrawal::Withdrawal},
};

/// Writes the sentences of one plan.
pub(crate) struct Describer<'a> {
    draft: &'a Draft<'a>,
    /// The plan's Users who share a name with another, as the two in a merge do. Only a number
    /// tells them apart.
    namesakes: BTreeSet<MemberId>,
}

impl<'a> Describer<'a> {
    pub fn new(draft: &'a Draft<'a>, edits: &[Edit]) -> Ruling<Self> {
        let mut describer = Self {
            draft,
            namesakes: BTreeSet::new(),
        };
        let members: BTreeSet<MemberId> = edits.iter().flat_map(Edit::members).collect();
        let mut by_name = BTreeMap::new();
        for member in members {
            if let Some(other) = by_name.insert(describer.bare_name(member)?, member) {
                describer.namesakes.extend([member, other]);
            }
        }
        Ok(describer)
    }

    /// What the edit does, as an order with no full stop.
    pub fn edit(&self, edit: &Edit) -> Ruling<String> {
        Ok(match edit {
            Edit::User(diff) => self.user(diff),
            Edit::Login(diff) => self.login(diff)?,
            Edit::Link(diff) => self.link(diff)?,
            Edit::Labor(diff) => self.labor(diff)?,
            Edit::Settings(diff) => config::settings(diff),
            Edit::Provider(diff) => config::provider(diff),
            Edit::Database(diff) => config::database(diff),
            Edit::Application(diff) => config::application(diff),
            Edit::Recipient(diff) => config::recipient(diff),
            Edit::Secret(name) => config::secret(&self.draft.config, name),
            Edit::Token(diff) => config::token(diff),
            Edit::SigningKey => "Sign applications' tokens with a new key".to_owned(),
            Edit::SignUpKey { database, open } => {
                config::sign_up_key(&self.database_name(database), *open)
            }
            Edit::SetSecondFactor(member) => {
                let who = self.name(*member)?;
                format!("Ask {who} for a code from their authenticator app, and end their sessions")
            }
            Edit::EndSecondFactor(member) => {
                let who = self.name(*member)?;
                format!(
                    "Remove the second factor of {who}, with its recovery codes, and end their sessions"
                )
            }
            Edit::Erasure(_) => erasure::DESCRIPTION.to_owned(),
            Edit::Work(moved) => self.work(moved)?,
            Edit::Distinct(edit) => self.distinction(edit),
            Edit::Withdrawal(withdrawal) => self.withdrawal(withdrawal)?,
            Edit::Withheld(edit) => self.withholding(edit)?,
            Edit::WipePassword(member) => {
                let who = self.name(*member)?;
                format!("End the sessions of {who}, and wipe their password if they have one")
            }
            Edit::SetPassword(member) => {
                let who = self.name(*member)?;
                format!("Set the password of {who}, and end their sessions")
            }
            Edit::PasswordLink(member) => {
                let who = self.name(*member)?;
                format!("Make a password link for {who}, and end any earlier one")
            }
            Edit::EndPasswordLink(member) => {
                let who = self.name(*member)?;
                format!("End the password link of {who}, if it is still unused")
            }
            Edit::Case(edit) if edit.open => format!("Open case {} again", edit.case.reference),
            Edit::Case(edit) => format!("Close case {}", edit.case.reference),
        })
    }

    fn work(&self, moved: &WorkMove) -> Ruling<String> {
        let rows = count(moved.work.rows.len(), "row");
        let table = &moved.work.column.table;
        let from = self.draft.labor(&moved.from)?.labor_id;
        let to = self.draft.labor(&moved.to)?.labor_id;
        let database = self.draft.config.database_name(&moved.to.database);
        Ok(format!(
            "Move {rows} of {table} from Labor {from} to Labor {to} in {database}"
        ))
    }

    fn distinction(&self, edit: &Distinction) -> String {
        let [a, b] = edit
            .pair
            .labors
            .each_ref()
            .map(|labor| match &labor.labor_id {
                id if id.is_placeholder() => "the new Labor".to_owned(),
                id => format!("Labor {id}"),
            });
        let database = self.draft.config.database_name(&edit.pair.database);
        if edit.is_distinct {
            format!("Stop listing {a} and {b} in {database} as possible duplicates")
        } else {
            format!("Let {a} and {b} in {database} be listed as possible duplicates again")
        }
    }

    fn withholding(&self, edit: &Withholding) -> Ruling<String> {
        let who = self.name(edit.member_id)?;
        let database = self.database_name(&edit.database);
        Ok(if edit.is_withheld {
            format!(
                "Note that {database} was taken from {who} by hand, so that no group gives it back"
            )
        } else {
            format!("Let the access rules give {who} {database} again")
        })
    }

    fn withdrawal(&self, withdrawal: &Withdrawal) -> Ruling<String> {
        let labor = self.draft.labor(&withdrawal.labor)?;
        let labor = self.draft.name_labor(&labor);
        Ok(if withdrawal.withdrawn_as.is_some() {
            format!("Keep the row of {labor}, for a retry to use again")
        } else {
            format!("Use the row that an undone creation left, for {labor}")
        })
    }

    /// Even if the plan removes it.
    fn database_name(&self, key: &DatabaseKey) -> String {
        match self.draft.config.databases.get(key) {
            Some(database) => database.name.clone(),
            None => self.draft.before.config.database_name(key),
        }
    }

    /// Even if the plan removes it.
    fn provider_name(&self, key: &ProviderKey) -> String {
        match self.draft.config.providers.get(key) {
            Some(provider) => provider.name.clone(),
            None => self.draft.before.config.provider_name(key),
        }
    }

    fn name(&self, member: MemberId) -> Ruling<String> {
        Ok(self.told_apart(member, &self.bare_name(member)?))
    }

    /// Even if the plan deletes or erases them.
    fn bare_name(&self, member: MemberId) -> Ruling<String> {
        let loaded = &self.draft.before.tables.users;
        let now = self.draft.find_user(member)?.filter(|user| !user.is_erased);
        let user = now.or_else(|| loaded.get(&member).cloned());
        Ok(user.map_or_else(|| format!("member {member}"), |user| user.name))
    }

    fn told_apart(&self, member: MemberId, name: &str) -> String {
        if self.namesakes.contains(&member) && !member.is_placeholder() {
            format!("{name} (member {member})")
        } else {
            name.to_owned()
        }
    }
}

/// The sentence for any record, with its verbs for a new one and for one that goes.
fn record<T: Serialize>(
    diff: &Diff<T>,
    [create, delete]: [&str; 2],
    name: impl Fn(&T) -> String,
) -> String {
    match diff.sides() {
        (None, Some(new)) => format!("{create} {}", name(new)),
        (Some(old), None) => format!("{delete} {}", name(old)),
        (Some(old), Some(_)) => format!("Change the {} of {}", changed_words(diff), name(old)),
        (None, None) => String::new(),
    }
}
