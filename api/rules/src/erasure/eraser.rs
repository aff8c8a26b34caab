//! Taking one person out of the steps of the history. Each step keeps its shape and its keys, so
//! that the history still adds up.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    BLANK, Dossier, NO_NAME, nameless,
    redactor::Redactor,
    rows::{linked_row, row_of},
};
use crate::{
    Diff, Edit, Labor, LaborId, LaborKey, LoginKey, Sighting, Spelling, Step, WorkMove,
    sign_in::password_login,
};

/// Takes one person out of what is stored.
pub struct Eraser {
    pub(super) dossier: Dossier,
    /// Those that were made from their name.
    pub(super) labor_ids: BTreeSet<LaborId>,
    /// For any text: what no one else is called.
    pub(super) anywhere: Redactor,
    /// For a record that they are in: also what they share with a namesake.
    pub(super) in_own: Redactor,
    /// For what someone typed about them: also each word of their name.
    pub(super) in_remarks: Redactor,
}

impl Eraser {
    /// Whom it erases.
    pub fn dossier(&self) -> &Dossier {
        &self.dossier
    }

    /// Whether it is one of their Labor IDs, and was made from their name.
    pub fn is_named_after_them(&self, id: &LaborId) -> bool {
        self.labor_ids.iter().any(|own| own.matches(id))
    }

    /// Returns whether the step is about them.
    pub fn step(&self, step: &mut Step) -> bool {
        if !self.is_in(step) {
            self.anywhere.redact(&mut step.description);
            let before = step.edit.clone();
            mentions(&mut step.edit, &self.anywhere);
            // Only the settings are put back field by field, whatever else the step says.
            step.is_erased |= step.edit != before && !matches!(before, Edit::Settings(_));
            return false;
        }

        self.in_own.redact(&mut step.description);
        self.blank(&mut step.edit);
        mentions(&mut step.edit, &self.in_own);
        step.ends.iter_mut().for_each(|end| self.sighting(end));
        step.is_erased = true;
        true
    }

    fn is_in(&self, step: &Step) -> bool {
        let Dossier {
            members,
            guids,
            rows,
            ..
        } = &self.dossier;
        let is_seen = |key: &LaborKey, id: &LaborId| rows.contains_key(&(key.clone(), id.folded()));
        let is_their_key = |key: &LaborKey| rows.keys().any(|(own, _)| own == key);

        let concerns_theirs = match &step.edit {
            Edit::Login(diff) => diff.states().any(|login| self.has_login(&login.key)),
            Edit::Case(edit) => self.has_login(&edit.case.login),
            Edit::Link(diff) => diff
                .states()
                .filter_map(linked_row)
                .any(|row| rows.contains_key(&row)),
            // An undo must not write their GUID on someone else's row either.
            Edit::Labor(diff) => diff.states().any(|labor| {
                self.dossier.is_them(labor)
                    || labor.guid().is_some_and(|guid| guids.contains(&guid))
            }),
            Edit::Work(moved) => is_their_key(&moved.from) || is_their_key(&moved.to),
            Edit::Withdrawal(withdrawal) => is_their_key(&withdrawal.labor),
            Edit::Distinct(edit) => {
                let keys = edit.pair.keys();
                keys.iter()
                    .zip(&edit.pair.labors)
                    .any(|(key, seen)| is_seen(key, &seen.labor_id))
            }
            _ => false,
        };
        concerns_theirs
            || step
                .edit
                .members()
                .iter()
                .any(|member| members.contains(member))
    }

    pub(super) fn has_login(&self, key: &LoginKey) -> bool {
        let mut members = self.dossier.members.iter();
        self.dossier.logins.contains_key(key)
            || members.any(|member| password_login(*member) == *key)
    }

    fn blank(&self, edit: &mut Edit) {
        match edit {
            Edit::User(diff) => each_state(diff, |user| *user = nameless(user)),
            Edit::Login(diff) => each_state(diff, |login| {
                login.subject = BLANK.to_owned();
                login.key.subject = BLANK.into();
            }),
            Edit::Case(edit) => edit.case.login.subject = BLANK.into(),
            Edit::Link(diff) => each_state(diff, |link| {
                if link
                    .labor_id()
                    .is_some_and(|id| self.is_named_after_them(id))
                {
                    *link = link.clone().with_labor_id(BLANK.into());
                }
            }),
            Edit::Labor(diff) => each_state(diff, |labor| self.labor(labor)),
            Edit::Work(moved) => blank_copies(moved),
            Edit::Withdrawal(withdrawal) => withdrawal
                .withdrawn_as
                .iter_mut()
                .for_each(|id| self.labor_id(id)),
            Edit::Distinct(edit) => edit
                .pair
                .labors
                .iter_mut()
                .for_each(|seen| self.sighting(seen)),
            Edit::Erasure(erasure) => erasure.labors.clear(),
            _ => {}
        }
    }

    /// Leaves someone else's as it is.
    pub fn labor(&self, labor: &mut Labor) {
        if !self.dossier.is_them(labor) {
            return;
        }
        // The ID of a shared row is the other person's too.
        if self.dossier.rows.contains_key(&row_of(labor)) {
            self.labor_id(&mut labor.labor_id);
        }
        labor.name = NO_NAME.to_owned();
        labor.email = None;
        labor.phone = None;
        labor.spelling = Spelling::default();
    }

    /// For one that is in a record of theirs.
    pub fn sighting(&self, sighting: &mut Sighting) {
        self.labor_id(&mut sighting.labor_id);
    }

    fn labor_id(&self, id: &mut LaborId) {
        if self.is_named_after_them(id) {
            *id = BLANK.into();
        }
    }
}

/// The free text of an edit, where anyone may be named.
fn mentions(edit: &mut Edit, redactor: &Redactor) {
    let redact = |text: &mut String| redactor.redact(text);
    match edit {
        Edit::User(diff) => each_state(diff, |user| {
            user.email
                .iter_mut()
                .chain([&mut user.name])
                .for_each(redact);
        }),
        Edit::Labor(diff) => each_state(diff, |labor| {
            let details = [&mut labor.email, &mut labor.phone, &mut labor.job_title];
            details
                .into_iter()
                .flatten()
                .chain([&mut labor.name])
                .for_each(redact);
        }),
        Edit::Settings(diff) => each_state(diff, |settings| redact(&mut settings.support_contact)),
        Edit::Recipient(diff) => each_state(diff, |recipient| redact(&mut recipient.address)),
        Edit::Token(diff) => each_state(diff, |token| redact(&mut token.name)),
        _ => {}
    }
}

/// Work may carry copies of a Labor's name and ID.
fn blank_copies(moved: &mut WorkMove) {
    moved.work.copies.clear();
    moved.restores.clear();
}

fn each_state<T: Clone>(diff: &mut Diff<T>, change: impl Fn(&mut T)) {
    let states = diff.before.iter_mut().chain(&mut diff.after);
    states.map(Arc::make_mut).for_each(change);
}
