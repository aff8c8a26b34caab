//! What a provider vouches for.

use serde::{Deserialize, Serialize};

use crate::{
    EmailKey, LaborId, Problem, Provider, ProviderKey,
    input::{Field, MAX_EMAIL},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Identity {
    pub provider: ProviderKey,
    pub subject: String,
    pub email: Option<String>,
    pub email_status: EmailStatus,
    pub name: Option<String>,
    pub labor_id: Option<LaborId>,
    /// None if the provider could not list them.
    pub groups: Option<Vec<String>>,
    /// Where anyone can open an account under any address: the organisation that manages this one, or a blank.
    pub hosted_domain: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum EmailStatus {
    Verified,
    Unverified,
    Unstated,
}

#[derive(Clone)]
pub(crate) struct TrustedEmail {
    pub address: String,
    pub key: EmailKey,
}

impl Identity {
    /// Trimmed, with blanks left out, and within the limits.
    pub fn checked(&self) -> Result<Self, Problem> {
        Ok(Self {
            subject: Field("identity.subject", "subject").subject(&self.subject)?,
            email: Field("identity.email", "email")
                .optional_up_to(self.email.as_deref(), MAX_EMAIL)?,
            name: Field("identity.name", "name").optional(self.name.as_deref())?,
            labor_id: Field("identity.laborId", "Labor ID")
                .labor_id(self.labor_id.as_ref().map(LaborId::as_str))?,
            ..self.clone()
        })
    }

    /// With no group, everyone is.
    pub(crate) fn is_among(&self, group: Option<&str>) -> bool {
        group.is_none_or(|group| {
            self.groups
                .iter()
                .flatten()
                .any(|own| own.eq_ignore_ascii_case(group))
        })
    }

    pub fn email_is_trusted(&self, provider: &Provider) -> bool {
        match self.email_status {
            EmailStatus::Verified => true,
            EmailStatus::Unstated => provider.trust_email,
            EmailStatus::Unverified => false,
        }
    }

    pub(crate) fn trusted_email(&self, provider: &Provider) -> Option<TrustedEmail> {
        let address = self
            .email
            .clone()
            .filter(|_| self.email_is_trusted(provider))?;
        Some(TrustedEmail {
            key: EmailKey::new(&address)?,
            address,
        })
    }

    /// The best there is to call a new User. An untrusted email is never stored, not even as a name.
    pub(crate) fn name_or_next_best(&self, provider: &Provider) -> String {
        let name = (self.name.clone())
            .or_else(|| self.trusted_email(provider).map(|email| email.address))
            .or_else(|| self.labor_id.as_ref().map(LaborId::to_string))
            .unwrap_or_else(|| self.subject.clone());
        name.chars().take(crate::input::MAX_TEXT).collect()
    }
}
