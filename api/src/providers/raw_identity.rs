//! What any provider sent, made into an identity that is within the limits.

use rules::{
    LaborId, Provider,
    input::{Field, MAX_EMAIL, MAX_LABOR_ID, MAX_TEXT},
    sign_in::{EmailStatus, Identity},
};

use super::Fault;

pub struct RawIdentity {
    pub subject: Option<String>,
    pub email: Option<String>,
    pub email_status: EmailStatus,
    pub name: Option<String>,
    pub labor_id: Option<String>,
    pub groups: Option<Vec<String>>,
    pub hosted_domain: Option<String>,
}

impl RawIdentity {
    pub fn identity(self, provider: &Provider, subject_name: &str) -> Result<Identity, Fault> {
        let subject = self
            .subject
            .and_then(|subject| Field::new("", "").subject(&subject).ok())
            .ok_or_else(|| Fault::NoSubject(subject_name.to_owned()))?;
        Ok(Identity {
            provider: provider.key.clone(),
            subject,
            email: within_limit(self.email, MAX_EMAIL),
            email_status: self.email_status,
            name: self.name.as_deref().map(tidy_name),
            labor_id: within_limit(self.labor_id, MAX_LABOR_ID).map(LaborId::from),
            groups: self.groups,
            hosted_domain: self.hosted_domain,
        })
    }
}

/// A value past its limit counts as not sent: cut short, it could match someone else.
fn within_limit(value: Option<String>, limit: usize) -> Option<String> {
    Field::new("", "")
        .optional_up_to(value.as_deref(), limit)
        .ok()
        .flatten()
}

/// An odd name is no reason to turn someone away, so it is tidied and cut to length.
fn tidy_name(name: &str) -> String {
    let words: Vec<&str> = name
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ").chars().take(MAX_TEXT).collect()
}
