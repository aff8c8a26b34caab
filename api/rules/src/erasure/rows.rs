//! Which rows of the entity databases were a person's. A link does not say so: it may have been
//! wrong, and a row may have been handed on to someone else.

use super::Dossier;
use crate::{
    Labor, LaborKey, Link, User,
    likeness::{Agreement, agreement, may_be_one_name},
};

/// A row with who was in it: its key, and its folded Labor ID.
pub(super) type Row = (LaborKey, String);

pub(super) fn row_of(labor: &Labor) -> Row {
    (labor.key(), labor.proving_id().folded())
}

pub(super) fn linked_row(link: &Link) -> Option<Row> {
    Some((link.labor_key()?, link.labor_id()?.folded()))
}

pub(super) fn are_unrelated(a: &str, b: &str) -> bool {
    agreement(Some(a), Some(b)) == Agreement::Unrelated
}

fn are_one(a: &str, b: &str) -> bool {
    agreement(Some(a), Some(b)) == Agreement::Whole
}

impl Dossier {
    pub(super) fn add_labor(&mut self, labor: &Labor) {
        self.rows
            .entry(row_of(labor))
            .or_default()
            .push(labor.clone());
    }

    /// A name, an email or an ID alone may be someone else's too. Two of them are not.
    pub(super) fn seems_theirs(&self, labor: &Labor) -> bool {
        let row = row_of(labor);
        let has_id = self.once_linked.iter().any(|(_, id)| *id == row.1);
        let has_email = self.has_email(labor.email.as_deref());
        self.rows.contains_key(&row)
            || (has_id && has_email)
            || ((has_id || has_email) && self.any_name(may_be_one_name, labor))
    }

    fn any_name(&self, fits: fn(&str, &str) -> bool, labor: &Labor) -> bool {
        self.has_name(&labor.name) || self.names.iter().any(|own| fits(own, &labor.name))
    }

    /// Sets apart the rows that someone else has, or has been in. `holders` are those who have any now.
    pub(super) fn settle_rows(&mut self, holders: &[(Link, User)]) {
        let named = self.ids_from_their_name();
        let mut own = Vec::new();
        for (row, mut states) in std::mem::take(&mut self.rows) {
            let holder = holders
                .iter()
                .find(|(link, _)| linked_row(link).as_ref() == Some(&row))
                .map(|(_, user)| user);
            let all = states.len();
            let has_their_id = states.iter().any(|state| named.contains(&state.labor_id));
            states.retain(|state| self.describes_them(state, holder));

            if holder.is_none() && (states.len() == all || has_their_id) {
                own.extend(states.clone());
                self.rows.insert(row, states);
            } else {
                let is_them = |state: &&Labor| {
                    self.any_name(are_one, state)
                        && !holder.is_some_and(|holder| are_one(&holder.name, &state.name))
                };
                own.extend(states.iter().filter(is_them).cloned());
                self.shared_rows.insert(row, states);
            }
        }
        for labor in own {
            self.add_details(Some(&labor.name), labor.email.as_deref());
        }
    }

    fn describes_them(&self, state: &Labor, holder: Option<&User>) -> bool {
        let has_email = self.has_email(state.email.as_deref());
        match holder {
            None => has_email || self.any_name(|a, b| !are_unrelated(a, b), state),
            Some(holder) => {
                (has_email && holder.email_key() != state.email_key())
                    || (self.any_name(are_one, state) && !are_one(&holder.name, &state.name))
            }
        }
    }

    /// Whether this state of a row is about them.
    pub(super) fn is_them(&self, labor: &Labor) -> bool {
        let row = row_of(labor);
        let is_same = |state: &Labor| (&state.name, &state.email) == (&labor.name, &labor.email);
        self.rows.contains_key(&row)
            || self
                .shared_rows
                .get(&row)
                .is_some_and(|states| states.iter().any(is_same))
    }

    /// The rows that seem to be theirs.
    pub fn labors(&self) -> Vec<LaborKey> {
        self.rows.keys().map(|(key, _)| key.clone()).collect()
    }

    /// The rows that were theirs, and someone else's at another time.
    pub fn shared_labors(&self) -> impl Iterator<Item = LaborKey> {
        self.shared_rows.keys().map(|(key, _)| key.clone())
    }
}
