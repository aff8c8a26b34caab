//! Finding a Labor by the identity's Labor ID. An ID alone is no proof: two companies both count
//! from 1.

use super::{Pronouns, Reason, SignIn, SignInResult, refuse};
use crate::{
    Database, Draft, Labor, Ruling,
    likeness::{Agreement, agreement, agreement_of_address},
    people::{
        distinct::{self, Pair},
        labors,
    },
};

/// What says that a Labor is theirs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proof {
    Email,
    /// And nothing speaks against it.
    LaborId,
    /// But only a part of the name agrees, or their email spells another.
    LaborIdInDoubt,
}

impl SignIn {
    /// The Labor with the identity's Labor ID, or else the one with its email.
    pub(super) fn candidate(
        &mut self,
        draft: &Draft,
        database: &Database,
    ) -> SignInResult<Option<(Labor, Proof)>> {
        let by_email = |labor| (labor, Proof::Email);
        let Some(id) = self.labor_id.clone() else {
            return Ok(self.by_email(draft, database)?.map(by_email));
        };
        let name = &database.name;
        let mut found = labors::with_id(draft, &database.key, &id)?;
        if found.len() > 1 {
            self.consider_all(draft, &found)?;
            let repeated = Reason::LaborIdRepeated {
                count: found.len(),
                database: name.clone(),
                id,
            };
            let why = repeated.clause(Pronouns::They);
            let line = format!("{why}, so it matches none of them.");
            self.note("LABOR_ID_REPEATED", line);
            if self.email.is_some()
                && let Some(labor) = self.by_email(draft, database)?
                && found.contains(&labor)
            {
                return Ok(Some(by_email(labor)));
            }
            return refuse(repeated);
        }

        let Some(labor) = found.pop() else {
            let line = format!("No Labor in {name} has the ID {id}.");
            self.note("NO_LABOR_WITH_ID", line);
            return Ok(self.by_email(draft, database)?.map(by_email));
        };
        let proof = self.prove(draft, database, &labor)?;
        Ok(Some((labor, proof)))
    }

    /// For the one Labor that has their ID. Refuses if the email or the name says that it is
    /// another's.
    pub(super) fn prove(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: &Labor,
    ) -> SignInResult<Proof> {
        let id = labor.labor_id.clone();
        self.consider(draft, labor)?;
        let line = format!("The identity names {}.", draft.name_labor(labor));
        self.note("LABOR_MATCHED_BY_ID", line);

        let agreement = self.agreement_with(draft, labor)?;
        let is_borne_out = matches!(agreement, Agreement::Whole | Agreement::Unknown);
        if let Some(email) = self.own_email().cloned()
            && !self.is_their_email(labor.email_key())
        {
            let mut others = Vec::new();
            for other in draft.labors_by_email(&database.key, &email.key)? {
                // Where no row can be deactivated, only the note tells that this one was merged
                // away.
                if labor.email_key().is_some()
                    || !is_borne_out
                    || distinct::is_noted(draft, &Pair::of(labor, &other))?
                {
                    others.push(other);
                }
            }
            self.consider_all(draft, &others)?;
            if !others.is_empty() {
                return refuse(Reason::LaborIdAndEmailDiffer {
                    database: database.name.clone(),
                    id,
                    email: email.address,
                });
            }
        }
        if is_borne_out {
            return Ok(Proof::LaborId);
        }

        let is_partial = agreement == Agreement::Part;
        let line = format!("No email agrees, and {}.", self.what_the_names_say(labor));
        self.note("NAMES_COMPARED", line);
        if is_partial && !draft.config.settings.holds_look_alikes() {
            return Ok(Proof::LaborIdInDoubt);
        }
        refuse(Reason::LaborIdNamesAnother {
            database: database.name.clone(),
            id,
        })
    }

    /// Whole, whatever the names, if the Labor or its User has their email.
    pub(super) fn agreement_with(&self, draft: &Draft, labor: &Labor) -> Ruling<Agreement> {
        let holder = draft.linked_user(labor)?;
        if self.is_their_email(labor.email_key())
            || holder.is_some_and(|user| self.is_their_email(user.email_key()))
        {
            return Ok(Agreement::Whole);
        }
        let by_name = agreement(self.identity.name.as_deref(), Some(&labor.name));
        let (Agreement::Unknown, Some(email)) = (by_name, self.own_email()) else {
            return Ok(by_name);
        };
        // `night.shift@` reads like a name too, so an address only raises a doubt.
        Ok(match agreement_of_address(&email.address, &labor.name) {
            Agreement::Unrelated => Agreement::Part,
            Agreement::Whole => Agreement::Whole,
            Agreement::Part | Agreement::Unknown => Agreement::Unknown,
        })
    }

    /// A clause, for names that do not bear out a match.
    pub(super) fn what_the_names_say(&self, labor: &Labor) -> String {
        let (sent, on_file) = (self.identity.name.as_deref(), &labor.name);
        let name = sent.unwrap_or_default();
        match agreement(sent, Some(on_file)) {
            Agreement::Unknown => format!("no name bears out that they are “{on_file}”"),
            Agreement::Unrelated => format!("“{name}” agrees with “{on_file}” in no part"),
            _ => format!("“{name}” agrees with “{on_file}” only in part"),
        }
    }
}
