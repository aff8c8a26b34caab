//! An identity provider, and the databases that it gives.

mod ldap;
mod oidc;
mod protocol;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use ldap::{DirectoryKind, Ldap};
pub use oidc::{Oidc, Preset};
pub use protocol::Protocol;

use crate::{DatabaseKey, LoginKey, Overrides, ProviderKey};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Provider {
    pub key: ProviderKey,
    pub name: String,
    pub enabled: bool,
    #[serde(flatten)]
    pub protocol: Protocol,
    pub access_rules: Vec<AccessRule>,
    pub trust_email: bool,
    pub allowed_domains: Vec<String>,
    pub subject_ignores_case: bool,
    pub overrides: Overrides,
}

impl Provider {
    pub(crate) fn blank(key: ProviderKey) -> Self {
        Self {
            key,
            name: String::new(),
            enabled: true,
            protocol: Protocol::LoginsOnly,
            access_rules: Vec::new(),
            trust_email: false,
            allowed_domains: Vec::new(),
            subject_ignores_case: false,
            overrides: Overrides::default(),
        }
    }

    /// False if it is switched off, or only holds logins.
    pub fn signs_people_in(&self) -> bool {
        self.enabled && self.protocol != Protocol::LoginsOnly
    }

    pub(crate) fn always_vouches_for_emails(&self) -> bool {
        self.trust_email || self.protocol.always_says_if_verified()
    }

    pub fn login_key(&self, subject: &str) -> LoginKey {
        let subject: String = match self.subject_ignores_case {
            // Beyond ASCII, only letters that stay beyond it: the Kelvin sign must not become a `k`.
            true => subject
                .chars()
                .map(|c| {
                    c.to_lowercase()
                        .next()
                        .filter(|lower| lower.is_ascii() == c.is_ascii())
                        .unwrap_or(c)
                })
                .collect(),
            false => subject.to_owned(),
        };
        LoginKey {
            provider: self.key.clone(),
            subject: Arc::from(subject),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AccessRule {
    pub database: DatabaseKey,
    pub group: Option<String>,
    pub create_labor: bool,
}
