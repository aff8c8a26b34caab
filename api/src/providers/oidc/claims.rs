//! Reading an identity out of claims, in the many shapes in which they come.

use rules::{EmailKey, sign_in::EmailStatus};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::ProviderSettings;
use crate::providers::{Fault, RawIdentity, Received};

#[derive(Deserialize)]
#[serde(transparent)]
pub struct Claims {
    all: Map<String, Value>,
}

impl ProviderSettings {
    fn subject_claim(&self) -> &str {
        self.oidc
            .subject_claim
            .as_deref()
            .unwrap_or(self.defaults().subject)
    }

    fn email_claim(&self) -> &str {
        self.oidc
            .email_claim
            .as_deref()
            .unwrap_or(self.defaults().email)
    }

    fn groups_claim(&self) -> &str {
        self.oidc
            .groups_claim
            .as_deref()
            .unwrap_or(self.defaults().groups)
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        Value::Array(values) if values.len() == 1 => as_text(&values[0]),
        _ => None,
    }
}

/// As a boolean, a number or a string, alone or in a list.
fn is_true(value: &Value) -> bool {
    let text = as_text(value).unwrap_or_else(|| value.to_string());
    matches!(text.trim().to_lowercase().as_str(), "true" | "[true]" | "1")
}

fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
}

impl Claims {
    /// By its name, which may have dots in it, or else by a path such as `realm_access.roles`.
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        let nested = || {
            let mut path = name.split('.');
            let first = self.all.get(path.next()?)?;
            path.try_fold(first, |value, step| value.get(step))
        };
        self.all
            .get(name)
            .or_else(nested)
            .filter(|value| !is_blank(value))
    }

    /// For what names one person or one Labor, and so cannot be picked from a list.
    pub(super) fn text(&self, name: &str) -> Option<String> {
        self.get(name).and_then(as_text)
    }

    /// For what a person may have several of. The first counts, as in a directory.
    fn first_text(&self, name: &str) -> Option<String> {
        match self.get(name)? {
            Value::Array(values) => values.iter().find_map(as_text),
            one => as_text(one),
        }
    }

    /// A time, as a number or a string, with or without a fraction.
    pub(super) fn seconds(&self, name: &str) -> Option<i64> {
        let text = self.text(name)?;
        text.split('.').next()?.trim().parse().ok()
    }

    pub(super) fn lack_a_name(&self) -> bool {
        self.first_text("name").is_none() && self.first_text("given_name").is_none()
    }

    pub(super) fn lack_what_decides(&self, settings: &ProviderSettings) -> bool {
        let mut wanted = vec![settings.subject_claim(), settings.email_claim()];
        if settings.provider.needs_groups() {
            wanted.push(settings.groups_claim());
        }
        wanted.extend(settings.oidc.labor_id_claim.as_deref());
        if !settings.provider.trust_email {
            wanted.push(settings.defaults().email_verified);
        }
        wanted.iter().any(|name| self.get(name).is_none())
    }

    pub(super) fn add_userinfo(&mut self, mut userinfo: Self) -> Result<(), Fault> {
        if userinfo.text("sub") != self.text("sub") {
            return Err(Fault::Unverified(
                "userinfo is about someone else".to_owned(),
            ));
        }
        // "Verified" is said of one address, and must not be carried over to another.
        let own_email = self.first_text("email");
        if own_email.is_none() {
            self.all.remove("email");
            self.all.remove("email_verified");
        } else if own_email != userinfo.first_text("email") {
            userinfo.all.remove("email_verified");
        }
        for (name, value) in userinfo.all {
            if self.get(&name).is_none() {
                self.all.insert(name, value);
            }
        }
        Ok(())
    }

    fn email_status(&self, settings: &ProviderSettings, email: Option<&str>) -> EmailStatus {
        let key = |address: Option<&str>| address.and_then(EmailKey::new);
        if key(email) != key(self.first_text("email").as_deref()) {
            return EmailStatus::Unstated;
        }
        let claim = settings.defaults().email_verified;
        match self.get(claim).or(self.get("email_verified")) {
            None => EmailStatus::Unstated,
            Some(verified) if is_true(verified) => EmailStatus::Verified,
            Some(_) => EmailStatus::Unverified,
        }
    }

    /// None if the provider had too many to list.
    fn groups(&self, claim: &str) -> Option<Vec<String>> {
        match self.get(claim) {
            Some(Value::Array(groups)) => Some(groups.iter().filter_map(as_text).collect()),
            Some(one) => Some(as_text(one).into_iter().collect()),
            None if self.has_unlisted_groups(claim) => None,
            None => Some(Vec::new()),
        }
    }

    fn has_unlisted_groups(&self, claim: &str) -> bool {
        let elsewhere = self.get("_claim_names").and_then(|names| names.get(claim));
        self.get("hasgroups").is_some_and(is_true) || elsewhere.is_some()
    }

    fn name(&self) -> Option<String> {
        let from_parts = || {
            let given = self.first_text("given_name")?;
            let family = self.first_text("family_name").unwrap_or_default();
            Some(format!("{given} {family}"))
        };
        self.first_text("name")
            .or_else(from_parts)
            .or_else(|| self.first_text("unique_name"))
    }

    pub(super) fn received(&self, settings: &ProviderSettings) -> Received {
        let email = self.first_text(settings.email_claim());
        let labor_id_claim = settings.oidc.labor_id_claim.as_deref();
        let domain_claim = settings.defaults().hosted_domain;
        let raw_identity = RawIdentity {
            subject: self.text(settings.subject_claim()),
            email_status: self.email_status(settings, email.as_deref()),
            email,
            name: self.name(),
            labor_id: labor_id_claim.and_then(|claim| self.text(claim)),
            groups: self.groups(settings.groups_claim()),
            hosted_domain: domain_claim.map(|claim| self.text(claim).unwrap_or_default()),
        };
        let claims = self.all.iter().map(|(name, value)| match value {
            Value::String(text) => (name.clone(), text.clone()),
            other => (name.clone(), other.to_string()),
        });
        let identity = raw_identity.identity(&settings.provider, settings.subject_claim());
        Received::of(identity, claims.collect())
    }
}
