//! Taking one person out of what is no step: summaries, reasons and other people's cases.

use serde_json::Value;

use super::{Dossier, Eraser};
use crate::{
    Config, LoginKey, Party, Plan,
    cases::Evidence,
    sign_in::{Identity, password_login},
};

impl Dossier {
    /// The login of a case, if the case is theirs: under a login that they have had, or under both
    /// their email and their name.
    pub fn login_of_case(&self, config: &Config, identity: &Identity) -> Option<LoginKey> {
        if let Some(member) = identity.password_user() {
            return self
                .members
                .contains(&member)
                .then(|| password_login(member));
        }

        let login = match config.provider(&identity.provider) {
            Ok(provider) => provider.login_key(&identity.subject),
            Err(_) => LoginKey {
                provider: identity.provider.clone(),
                subject: identity.subject.as_str().into(),
            },
        };
        let looks_like_them = self.has_email(identity.email.as_deref())
            && identity
                .name
                .as_deref()
                .is_none_or(|name| self.has_name(name));
        (self.logins.contains_key(&login) || looks_like_them).then_some(login)
    }
}

impl Eraser {
    /// Whether a case under this login is theirs.
    pub fn owns(&self, login: &LoginKey) -> bool {
        self.has_login(login)
    }

    /// For a text that is not known to be about them.
    pub fn text(&self, text: &mut String) {
        self.anywhere.redact(text);
    }

    /// The same, for each text in a document.
    pub fn document(&self, document: &mut Value) {
        match document {
            Value::String(text) => self.text(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.document(item)),
            Value::Object(fields) => fields.values_mut().for_each(|field| self.document(field)),
            _ => {}
        }
    }

    /// A change without its steps. `is_theirs` says whether any of those is about them.
    pub fn change(&self, plan: &mut Plan, reason: &mut Option<String>, is_theirs: bool) {
        let (in_plan, in_reason) = if is_theirs {
            (&self.in_own, &self.in_remarks)
        } else {
            (&self.anywhere, &self.anywhere)
        };
        in_plan.redact(&mut plan.summary);
        for warning in &mut plan.warnings {
            in_plan.redact(&mut warning.message);
        }
        reason
            .iter_mut()
            .for_each(|reason| in_reason.redact(reason));
        // A change that was never made keeps the cases that it would have opened.
        plan.concerns
            .retain(|concern| !self.has_login(&concern.login));
        for concern in &mut plan.concerns {
            self.case(&mut concern.cause.message, &mut concern.evidence);
        }
    }

    /// Someone else's case, in which they may have been considered.
    pub fn case(&self, message: &mut String, evidence: &mut Evidence) {
        let is_them = |party: &Party| match party {
            Party::User(member) => self.dossier.members.contains(member),
            Party::Labor(key) => self.dossier.rows.keys().any(|(own, _)| own == key),
        };
        let is_about_them = evidence.parties.iter().any(is_them);
        let redactor = if is_about_them {
            &self.in_own
        } else {
            &self.anywhere
        };

        redactor.redact(message);
        for line in &mut evidence.trace {
            redactor.redact(&mut line.message);
        }
        if is_about_them {
            evidence
                .identity
                .labor_id
                .take_if(|id| self.is_named_after_them(id));
            for (_, sighting) in evidence.sightings.iter_mut().flatten() {
                self.sighting(sighting);
            }
        }
    }
}
