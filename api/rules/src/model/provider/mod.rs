//! An identity provider, and the databases that it gives.

mod following;
mod ldap;
mod oidc;
mod protocol;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

pub use following::Following;
pub use ldap::{DirectoryKind, Ldap};
pub use oidc::{Oidc, Preset};
pub use protocol::{Protocol, SubjectKind};

use crate::{DatabaseKey, LaborId, LoginKey, Overrides, ProviderKey};

/// Who vouches for a person, and what a new person gets by that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Provider {
    /// What programs and URLs call it. It never changes.
    pub key: ProviderKey,
    /// What the sign-in page calls it.
    pub name: String,
    /// A provider that is off signs no one in. Its logins are kept.
    pub enabled: bool,
    /// How it is reached.
    #[serde(flatten)]
    pub protocol: Protocol,
    /// Which databases a person gets: at the first sign-in, or always if groups are followed.
    pub access_rules: Vec<AccessRule>,
    /// Whether an email counts as verified when the provider does not say.
    pub trust_email: bool,
    /// If there are any, a new person needs a trusted email in one of them.
    pub allowed_domains: Vec<String>,
    /// Whether subjects are equal whatever their case, as user principal names are.
    pub subject_ignores_case: bool,
    /// The match switches that differ from those in the settings.
    pub overrides: Overrides,
    /// Put before each Labor ID that it sends, where another company counts with the same numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub labor_id_prefix: Option<String>,
    /// What its directory may change after the first sign-in.
    #[serde(flatten)]
    pub following: Following,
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
            labor_id_prefix: None,
            following: Following::default(),
        }
    }

    /// False if it is switched off, or only holds logins.
    pub fn signs_people_in(&self) -> bool {
        self.enabled && self.protocol != Protocol::LoginsOnly
    }

    /// Whether any access rule names a group.
    pub fn needs_groups(&self) -> bool {
        self.groups().next().is_some()
    }

    /// The groups that its access rules name.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.access_rules
            .iter()
            .filter_map(|rule| rule.group.as_deref())
    }

    pub(crate) fn has_rule_for(&self, database: &DatabaseKey) -> bool {
        self.access_rules
            .iter()
            .any(|rule| rule.database == *database)
    }

    pub(crate) fn always_vouches_for_emails(&self) -> bool {
        self.trust_email || self.protocol.always_says_if_verified()
    }

    /// The ID on file for one that it has sent.
    pub(crate) fn labor_id(&self, sent: &LaborId) -> LaborId {
        sent.with_prefix(self.labor_id_prefix.as_deref())
    }

    /// A subject from a file or a form, as the provider would send it. Exports write a GUID in
    /// capitals or in braces.
    pub fn as_sent(&self, subject: &str) -> String {
        match Uuid::try_parse(subject.trim()) {
            Ok(guid) if self.protocol.subject_kind().is_guid() => guid.to_string(),
            _ => subject.to_owned(),
        }
    }

    /// What the login with this subject is found by: in lower case, if subjects ignore case.
    pub fn login_key(&self, subject: &str) -> LoginKey {
        let subject: String = if self.subject_ignores_case {
            subject.chars().map(fold_case).collect()
        } else {
            subject.to_owned()
        };
        LoginKey {
            provider: self.key.clone(),
            subject: Arc::from(subject),
        }
    }
}

/// Gives a new person a database.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AccessRule {
    /// The database that they get.
    pub database: DatabaseKey,
    /// The group that they must be in. None for everyone.
    pub group: Option<String>,
    /// Whether a Labor is created there when none matches.
    pub create_labor: bool,
    /// The craft of a Labor that it creates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub craft: Option<String>,
    /// The repair center of a Labor that it creates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repair_center: Option<String>,
}

/// A letter beyond ASCII stays beyond it: the Kelvin sign must not become a `k`.
fn fold_case(letter: char) -> char {
    match letter.to_lowercase().next() {
        Some(lower) if lower.is_ascii() == letter.is_ascii() => lower,
        _ => letter,
    }
}
