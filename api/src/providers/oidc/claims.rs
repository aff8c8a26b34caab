//! Reading an identity out of claims, in the many shapes in which they come.

use rules::{EmailKey, sign_in::EmailStatus};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Registered;
use crate::providers::{Fault, RawIdentity, Received};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Claims {
    #[serde(flatten)]
    all: Map<String, Value>,
}

impl Registered {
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
        Value::String(text) => Some(text.clone()).filter(|text| !text.trim().is_empty()),
        Value::Number(number) => Some(number.to_string()),
        Value::Array(values) if values.len() == 1 => as_text(&values[0]),
        _ => None,
    }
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
            .filter(|value| !value.is_null())
    }

    fn text(&self, name: &str) -> Option<String> {
        self.get(name).and_then(as_text)
    }

    pub(super) fn lack_something(&self, at: &Registered) -> bool {
        let wanted = [at.subject_claim(), at.email_claim()].into_iter();
        let wanted = wanted
            .chain(at.needs_groups().then(|| at.groups_claim()))
            .chain(at.oidc.labor_id_claim.as_deref());
        let mut wanted =
            wanted.chain((!at.provider.trust_email).then_some(at.defaults().email_verified));
        wanted.any(|name| self.get(name).is_none())
    }

    pub(super) fn add_userinfo(&mut self, mut userinfo: Self) -> Result<(), Fault> {
        if userinfo.text("sub") != self.text("sub") {
            return Err(Fault::Unverified(
                "userinfo is about someone else".to_owned(),
            ));
        }
        // "Verified" is said of one address, and must not be carried over to another.
        match (self.text("email"), userinfo.text("email")) {
            (Some(own), other) if other.as_ref() != Some(&own) => {
                drop(userinfo.all.remove("email_verified"))
            }
            (None, _) => drop(self.all.remove("email_verified")),
            _ => {}
        }
        for (name, value) in userinfo.all {
            if self.get(&name).is_none() {
                self.all.insert(name, value);
            }
        }
        Ok(())
    }

    fn email_status(&self, at: &Registered, email: Option<&str>) -> EmailStatus {
        let defaults = at.defaults();
        let key = |address: Option<&str>| address.and_then(EmailKey::new);
        if key(email) != key(self.text("email").as_deref()) {
            return EmailStatus::Unstated;
        }
        match self
            .get(defaults.email_verified)
            .or(self.get("email_verified"))
        {
            None => EmailStatus::Unstated,
            Some(said)
                if ["true", "1"]
                    .contains(&said.to_string().trim_matches('"').to_lowercase().as_str()) =>
            {
                EmailStatus::Verified
            }
            Some(_) => EmailStatus::Unverified,
        }
    }

    /// None if the provider had too many to list.
    fn groups(&self, claim: &str) -> Option<Vec<String>> {
        match self.get(claim) {
            Some(Value::Array(groups)) => Some(groups.iter().filter_map(as_text).collect()),
            Some(one) => Some(as_text(one).into_iter().collect()),
            None if self
                .get("hasgroups")
                .or(self.get("_claim_names").and_then(|names| names.get(claim)))
                .is_some() =>
            {
                None
            }
            None => Some(Vec::new()),
        }
    }

    pub(super) fn received(&self, at: &Registered) -> Received {
        let parts = || {
            Some(format!(
                "{} {}",
                self.text("given_name")?,
                self.text("family_name").unwrap_or_default()
            ))
        };
        let email = self.text(at.email_claim());
        let raw_identity = RawIdentity {
            subject: self.text(at.subject_claim()),
            email_status: self.email_status(at, email.as_deref()),
            email,
            name: self
                .text("name")
                .or_else(parts)
                .or_else(|| self.text("unique_name")),
            labor_id: at
                .oidc
                .labor_id_claim
                .as_deref()
                .and_then(|claim| self.text(claim)),
            groups: self.groups(at.groups_claim()),
            hosted_domain: at
                .defaults()
                .hosted_domain
                .map(|claim| self.text(claim).unwrap_or_default()),
        };
        let claims = self.all.iter().map(|(name, value)| {
            (
                name.clone(),
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            )
        });
        Received {
            identity: raw_identity.identity(&at.provider, at.subject_claim()),
            claims: claims.collect(),
        }
    }
}
