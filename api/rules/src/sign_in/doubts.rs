//! What is not certain enough to decide: it opens a case, or holds the sign-in.

use super::{NAME_DIFFERS, POSSIBLE_DUPLICATE, SignIn};
use crate::{
    DatabaseKey, Draft, Labor, Notice, Party, Ruling,
    likeness::MAX_LOOK_ALIKES,
    people::look_alikes::{self, LookAlike},
};

impl SignIn {
    /// The labors that a new one may be a duplicate of: those that have their email or whose User
    /// has it, and those that look like them.
    pub(super) fn look_alikes(
        &mut self,
        draft: &Draft,
        database: &DatabaseKey,
    ) -> Ruling<Vec<LookAlike>> {
        let mut found = Vec::new();
        if let Some(email) = self.own_email().cloned() {
            let mut labors = draft.labors_by_email(database, &email.key)?;
            for user in draft.users_by_email(&email.key)? {
                if let Some(labor) = draft.labor_of(user.member_id, database)?
                    && !labors.contains(&labor)
                {
                    labors.push(labor);
                }
            }
            self.consider_all(draft, &labors)?;
            let why = format!("The email {} is on that Labor or its User.", email.address);
            let reasons = vec![Notice::new("SAME_EMAIL", why)];
            found.extend(labors.into_iter().map(|labor| LookAlike {
                labor,
                reasons: reasons.clone(),
            }));
        }

        let person = self.person(&draft.config.settings);
        for alike in look_alikes::find(draft, database, &person, None)? {
            if found.len() < MAX_LOOK_ALIKES && found.iter().all(|known| known.labor != alike.labor)
            {
                self.parties.push(Party::Labor(alike.labor.key()));
                found.push(alike);
            }
        }
        for alike in &found {
            let line = format!(
                "They look like {}",
                look_alikes::in_words(std::slice::from_ref(alike))
            );
            self.note("LOOKS_ALIKE", line);
        }
        Ok(found)
    }

    pub(super) fn flag_look_alikes(&mut self, draft: &Draft, new: &Labor, found: &[LookAlike]) {
        if found.is_empty() {
            return;
        }
        let Notice { message, .. } = look_alikes::suspicion(draft, new, found);
        self.raise(POSSIBLE_DUPLICATE, message, &new.database);
        self.look_alikes.extend_from_slice(found);
    }

    /// For a Labor that is theirs by its ID, which the name does not bear out.
    pub(super) fn flag_other_name(&mut self, draft: &Draft, labor: &Labor) {
        let message = format!(
            "{} has {} by its ID, but {}.",
            self.identity.name_or_next_best(&self.provider),
            draft.name_labor(labor),
            self.what_the_names_say(labor)
        );
        self.raise(NAME_DIFFERS, message, &labor.database);
    }

    /// Something that support should look at, though the person gets in.
    pub(super) fn raise(&mut self, code: &str, message: String, database: &DatabaseKey) {
        let concern = Notice::new(code, message);
        self.trace.push(concern.clone());
        self.concerns.push((concern, database.clone()));
    }
}
