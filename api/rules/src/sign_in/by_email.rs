//! Finding a Labor by the identity's email, or by the same mailbox at an old domain.

use super::{Reason, SignIn, SignInResult, identity::TrustedEmail, refuse};
use crate::{
    Database, Draft, Labor, Ruling,
    likeness::{Agreement, agreement},
    people::linking,
};

impl SignIn {
    pub(super) fn by_email(
        &mut self,
        draft: &Draft,
        database: &Database,
    ) -> SignInResult<Option<Labor>> {
        let name = &database.name;
        if !self.switches.match_email_in_entity {
            let line = format!(
                "Match Email in Entity Database is off, so {name} is not searched by email."
            );
            self.note("ENTITY_MATCH_OFF", line);
            return Ok(None);
        }
        let Some(email) = self.email_to_match()? else {
            return Ok(None);
        };

        let address = &email.address;
        let found = draft.labors_by_email(&database.key, &email.key)?;
        self.consider_all(draft, &found)?;
        let active: Vec<&Labor> = found.iter().filter(|labor| labor.active).collect();
        match active[..] {
            [] if found.is_empty() => {
                let line = format!("No Labor in {name} has the email {address}.");
                self.note("NO_LABOR_WITH_EMAIL", line);
                Ok(self.by_alias(draft, database, &email)?)
            }
            [] => refuse(Reason::LaborWithEmailInactive {
                database: name.clone(),
                email: email.address,
            }),
            [labor] => {
                let line = format!("{} has the email {address}.", draft.name_labor(labor));
                self.note("LABOR_MATCHED_BY_EMAIL", line);
                Ok(Some(labor.clone()))
            }
            _ => refuse(Reason::LaborsShareEmail {
                count: active.len(),
                database: name.clone(),
                email: email.address,
            }),
        }
    }

    /// `j.smith` at two domains can be two people, so anything short of certain finds no one.
    fn by_alias(
        &mut self,
        draft: &Draft,
        database: &Database,
        email: &TrustedEmail,
    ) -> Ruling<Option<Labor>> {
        let settings = &draft.config.settings;
        let mut found = Vec::new();
        for alias in settings.aliases_of(&email.address) {
            if let Some(key) = settings.personal(&alias) {
                found.extend(draft.labors_by_email(&database.key, &key)?);
            }
        }
        found.retain(|labor| labor.active);
        let Some(labor) = found.first() else {
            return Ok(None);
        };

        let address = labor.email.as_deref().unwrap_or_default();
        let has_it = format!("{} has the email {address}", draft.name_labor(labor));
        let obstacle = if found.len() > 1 {
            "another Labor has such an address too"
        } else if linking::claimant(draft, labor)?.is_some() {
            "it has a User"
        } else if agreement(self.identity.name.as_deref(), Some(&labor.name)) != Agreement::Whole {
            "the names do not agree in full"
        } else if self.has_a_labor_by_user(draft, database, email)? {
            "a User with the exact address has a Labor there"
        } else {
            self.consider(draft, labor)?;
            let line = format!("{has_it}, at the domain's other name, and the names agree.");
            self.note("LABOR_MATCHED_BY_ALIAS", line);
            return Ok(Some(labor.clone()));
        };
        self.note("ALIAS_NOT_USED", format!("{has_it}, but {obstacle}."));
        Ok(None)
    }

    fn has_a_labor_by_user(
        &self,
        draft: &Draft,
        database: &Database,
        email: &TrustedEmail,
    ) -> Ruling<bool> {
        for user in draft.users_by_email(&email.key)? {
            if draft.labor_of(user.member_id, &database.key)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
