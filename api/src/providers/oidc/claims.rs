//! Reading an identity out of claims, in the many shapes in which they come.

use rules::{
    EmailKey, LaborId,
    input::{Field, MAX_EMAIL, MAX_LABOR_ID, MAX_TEXT},
    sign_in::{EmailStatus, Identity},
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Registered;
use crate::providers::Fault;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Claims {
    #[serde(flatten)]
    all: Map<String, Value>,
}

impl Registered {
    fn subject_claim(&self) -> &str {
        self.oidc.subject_claim.as_deref().unwrap_or(self.habits().subject)
    }

    fn email_claim(&self) -> &str {
        self.oidc.email_claim.as_deref().unwrap_or(self.habits().email)
    }

    fn groups_claim(&self) -> &str {
        self.oidc.groups_claim.as_deref().unwrap_or(self.habits().groups)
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
        self.all.get(name).or_else(nested).filter(|value| !value.is_null())
    }

    fn text(&self, name: &str) -> Option<String> {
        self.get(name).and_then(as_text)
    }

    pub(super) fn lack_something(&self, at: &Registered) -> bool {
        let wanted = [at.subject_claim(), at.email_claim()].into_iter();
        let wanted = wanted
            .chain(at.needs_groups().then(|| at.groups_claim()))
            .chain(at.oidc.labor_id_claim.as_deref());
        let mut wanted = wanted.chain((!at.provider.trust_email).then_some(at.habits().email_verified));
        wanted.any(|name| self.get(name).is_none())
    }

    pub(super) fn add_userinfo(&mut self, mut userinfo: Self) -> Result<(), Fault> {
        if userinfo.text("sub") != self.text("sub") {
            return Err(Fault::Unverified("userinfo is about someone else".to_owned()));
        }
        // "Verified" is said of one address, and must not be carried over to another.
        match (self.text("email"), userinfo.text("email")) {
            (Some(own), other) if other.as_ref() != Some(&own) => drop(userinfo.all.remove("email_verified")),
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
        let habits = at.habits();
        let key = |address: Option<&str>| address.and_then(EmailKey::new);
        if key(email) != key(self.text("email").as_deref()) {
            return EmailStatus::Unstated;
        }
        // Anyone can open a private account under a company's address. Only this claim ties it to the company.
        if let Some(claim) = habits.hosted_domain.filter(|_| !at.provider.allowed_domains.is_empty()) {
            let hosted = self.text(claim).unwrap_or_default();
            if !at.provider.allowed_domains.iter().any(|domain| domain.eq_ignore_ascii_case(&hosted)) {
                return EmailStatus::Unverified;
            }
        }
        match self.get(habits.email_verified).or(self.get("email_verified")) {
            None => EmailStatus::Unstated,
            Some(said)
                if ["true", "1"].contains(&said.to_string().trim_matches('"').to_lowercase().as_str()) =>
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

    /// An odd name is no reason to turn someone away, so it is tidied and cut to length.
    fn name(&self) -> Option<String> {
        let parts =
            || Some(format!("{} {}", self.text("given_name")?, self.text("family_name").unwrap_or_default()));
        let name = self.text("name").or_else(parts).or_else(|| self.text("unique_name"))?;
        let words: Vec<&str> = name
            .split(|c: char| c.is_whitespace() || c.is_control())
            .filter(|word| !word.is_empty())
            .collect();
        Some(words.join(" ").chars().take(MAX_TEXT).collect())
    }
}

pub(in crate::providers) fn identity(at: &Registered, claims: &Claims) -> Result<Identity, Fault> {
    // A value past its limit counts as not sent: cut short, it could match someone else.
    let usable = |claim: &str, limit| {
        Field("", "").optional_up_to(claims.text(claim).as_deref(), limit).ok().flatten()
    };
    let subject = claims.text(at.subject_claim()).and_then(|subject| Field("", "").subject(&subject).ok());
    let email = usable(at.email_claim(), MAX_EMAIL);
    Ok(Identity {
        provider: at.provider.key.clone(),
        subject: subject.ok_or_else(|| Fault::NoSubject(at.subject_claim().to_owned()))?,
        email_status: claims.email_status(at, email.as_deref()),
        email,
        name: claims.name(),
        labor_id: at
            .oidc
            .labor_id_claim
            .as_deref()
            .and_then(|claim| usable(claim, MAX_LABOR_ID))
            .map(LaborId::from),
        groups: claims.groups(at.groups_claim()),
    })
}
