//! What to know of an import before applying it. It is said once every row is in the draft.

use std::collections::BTreeSet;

use crate::{
    DatabaseKey, Draft, EmailKey, Labor, LaborKey, Notice, Ruling, count,
    likeness::{Agreement, Person, agreement, have_one_given_name, likeness},
    people::{labors, look_alikes},
};

/// The most labors with an unrelated name that are named one by one.
const MAX_NAMED: usize = 20;

#[derive(Default)]
pub(super) struct Warnings {
    /// Where an email is new, or its Labor newly active.
    emails: BTreeSet<(DatabaseKey, EmailKey)>,
    /// New ones, and those that a merge may have put away.
    newly_active: Vec<LaborKey>,
    unrelated_names: Vec<Notice>,
}

/// Whether the row seems to be about someone other than the Labor that it would overwrite.
pub(super) fn is_unrelated(old: &Labor, new: &Labor) -> bool {
    if old.name == new.name {
        return false;
    }
    let by_name = |labor: &Labor| Person {
        name: Some(labor.name.clone()),
        ..Person::default()
    };
    let may_have_married =
        old.email_key() == new.email_key() && have_one_given_name(&old.name, &new.name);
    match agreement(Some(&old.name), Some(&new.name)) {
        Agreement::Unrelated => true,
        Agreement::Part => !may_have_married && likeness(&by_name(old), &by_name(new)).is_none(),
        Agreement::Whole | Agreement::Unknown => false,
    }
}

impl Warnings {
    /// For each Labor that a row makes of `old`.
    pub fn note(
        &mut self,
        draft: &mut Draft,
        row: usize,
        old: Option<&Labor>,
        labor: &Labor,
    ) -> Ruling {
        if old.is_none_or(|old| old.email_key() != labor.email_key() || old.active != labor.active)
            && let Some(email) = labor.email_key()
        {
            self.emails.insert((labor.database.clone(), email));
        }
        if labor.active && old.is_none_or(|old| !old.active) {
            self.newly_active.push(labor.key());
        }
        let Some(old) = old else {
            return Ok(());
        };

        if is_unrelated(old, labor) {
            let message = format!(
                "Row {row} would rename {} to {}, who seems to be someone else.",
                draft.name_labor(old),
                labor.name
            );
            self.unrelated_names
                .push(Notice::new("UNRELATED_NAME", message));
        }
        if old.active
            && !labor.active
            && let Some(user) = draft.linked_user(old)?
        {
            labors::warn_that_access_ends(draft, &user, &labor.database);
        }
        Ok(())
    }

    pub fn give(mut self, draft: &mut Draft) -> Ruling {
        for (database, email) in &self.emails {
            let sharing = draft.labors_by_email(database, email)?;
            // The warning names the others, so it is about a new Labor if there is one.
            let active = sharing.iter().filter(|labor| labor.active);
            if let Some(labor) = active.max_by_key(|labor| labor.key().is_placeholder()) {
                labors::warn_of_shared_email(draft, labor)?;
            }
        }
        for key in &self.newly_active {
            if draft.has_most_warnings() {
                break;
            }
            look_alikes::warn(draft, &draft.labor(key)?)?;
        }

        if !self.unrelated_names.is_empty() {
            let labors = count(self.unrelated_names.len(), "labor");
            let message = format!(
                "{labors} would get an unrelated name, and keep the work and the User. If the file \
                 is another company's, give it a Labor ID prefix, or only create."
            );
            self.unrelated_names.truncate(MAX_NAMED);
            self.unrelated_names
                .insert(0, Notice::new("UNRELATED_NAMES", message));
            draft.warn_first(&self.unrelated_names);
        }
        Ok(())
    }
}
