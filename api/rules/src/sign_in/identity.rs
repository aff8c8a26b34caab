//! What a provider vouches for.

use serde::{Deserialize, Serialize};

use crate::{
    EmailKey, LaborId, LoginKey, MemberId, Problem, Provider, ProviderKey, Settings, User,
    input::{Field, MAX_EMAIL, MAX_TEXT},
    likeness::Person,
};

/// Stands for the provider where someone has shown a password. No provider can have it as its key.
const PASSWORD: &str = "(password)";

/// What the case of a User who is refused with their password is known by.
pub fn password_login(member: MemberId) -> LoginKey {
    LoginKey {
        provider: PASSWORD.into(),
        subject: member.to_string().into(),
    }
}

/// What a provider has said of someone, whatever its protocol.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Identity {
    /// Who says so.
    pub provider: ProviderKey,
    /// The provider's own name for the person. With the provider, it makes their login.
    pub subject: String,
    /// As it was sent. It is matched, or stored on a User, only if it is trusted.
    pub email: Option<String>,
    /// What the provider says of that email.
    pub email_status: EmailStatus,
    /// If there is one, it is copied to the User at each sign-in.
    pub name: Option<String>,
    /// If the provider sends one, a Labor is looked for by it before the email.
    pub labor_id: Option<LaborId>,
    /// None if the provider could not list them.
    pub groups: Option<Vec<String>>,
    /// Where anyone can open an account under any address: the organisation that manages this one,
    /// or a blank.
    pub hosted_domain: Option<String>,
}

/// What a provider says of an email.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum EmailStatus {
    /// That it is the person's own, so it is trusted.
    Verified,
    /// That it has not been checked, so it is never trusted.
    Unverified,
    /// Nothing. It is trusted only if the provider has `trust_email`.
    Unstated,
}

/// An email that may be matched and stored.
#[derive(Clone)]
pub(crate) struct TrustedEmail {
    pub address: String,
    pub key: EmailKey,
}

impl Identity {
    /// With the email as it was sent, trusted or not: for suggestions that a person decides on.
    pub(crate) fn as_claimed(&self, settings: &Settings) -> Person {
        Person::new(self.name.as_deref(), self.email.as_deref(), settings)
    }

    /// What a case keeps of a User who has shown their password.
    pub fn of_password(user: &User) -> Self {
        let LoginKey { provider, subject } = password_login(user.member_id);
        Self {
            provider,
            subject: subject.to_string(),
            email: user.email.clone(),
            email_status: EmailStatus::Unstated,
            name: Some(user.name.clone()),
            labor_id: None,
            groups: Some(Vec::new()),
            hosted_domain: None,
        }
    }

    /// Their User, if it was made by [`Self::of_password`].
    pub fn password_user(&self) -> Option<MemberId> {
        let member = self.subject.parse().ok().map(MemberId);
        member.filter(|_| self.provider.as_str() == PASSWORD)
    }

    /// Trimmed, with blanks left out, and within the limits.
    pub fn checked(&self) -> Result<Self, Problem> {
        let subject = Field::new("identity.subject", "subject").subject(&self.subject)?;
        let email = self.email.as_deref();
        let email = Field::new("identity.email", "email").optional_up_to(email, MAX_EMAIL)?;
        let name = Field::new("identity.name", "name").optional(self.name.as_deref())?;
        let labor_id = self.labor_id.as_ref().map(LaborId::as_str);
        let labor_id = Field::new("identity.laborId", "Labor ID").labor_id(labor_id)?;
        Ok(Self {
            subject,
            email,
            name,
            labor_id,
            ..self.clone()
        })
    }

    /// Whether one of their groups has this name.
    pub(crate) fn lists(&self, group: &str) -> bool {
        let mut groups = self.groups.iter().flatten();
        groups.any(|own| own.eq_ignore_ascii_case(group))
    }

    /// Whether their email, if they have one, may be matched and stored.
    pub fn email_is_trusted(&self, provider: &Provider) -> bool {
        match self.email_status {
            EmailStatus::Verified => true,
            EmailStatus::Unstated => provider.trust_email,
            EmailStatus::Unverified => false,
        }
    }

    pub(crate) fn trusted_email(&self, provider: &Provider) -> Option<TrustedEmail> {
        if !self.email_is_trusted(provider) {
            return None;
        }
        let address = self.email.clone()?;
        let key = EmailKey::new(&address)?;
        Some(TrustedEmail { address, key })
    }

    /// What to call a new User. An untrusted email is never stored, not even as a name.
    pub(crate) fn name_or_next_best(&self, provider: &Provider) -> String {
        let name = self
            .name
            .clone()
            .or_else(|| self.trusted_email(provider).map(|email| email.address))
            .or_else(|| self.labor_id.as_ref().map(LaborId::to_string))
            .unwrap_or_else(|| self.subject.clone());
        name.chars().take(MAX_TEXT).collect()
    }
}
