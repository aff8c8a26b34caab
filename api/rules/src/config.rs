//! What administrators set up: the match switches, providers and databases.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    DatabaseKey, LaborTable, LoginKey, Problem, ProviderKey, Rights, applications::Application,
    directory::Ldap, table_map::CopiedColumn,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub settings: Settings,
    pub providers: BTreeMap<ProviderKey, Provider>,
    pub databases: BTreeMap<DatabaseKey, Database>,
    /// By client ID.
    pub applications: BTreeMap<String, Application>,
}

impl Config {
    pub fn provider(&self, key: &ProviderKey) -> Result<&Provider, Problem> {
        let missing = || Problem::not_found(format!("There is no provider with the key “{key}”."));
        self.providers.get(key).ok_or_else(missing)
    }

    pub fn database(&self, key: &DatabaseKey) -> Result<&Database, Problem> {
        let missing = || Problem::not_found(format!("There is no database with the key “{key}”."));
        self.databases.get(key).ok_or_else(missing)
    }

    pub fn provider_name(&self, key: &ProviderKey) -> String {
        self.providers.get(key).map_or_else(|| key.to_string(), |provider| provider.name.clone())
    }

    pub fn database_name(&self, key: &DatabaseKey) -> String {
        self.databases.get(key).map_or_else(|| key.to_string(), |database| database.name.clone())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    #[serde(flatten)]
    pub switches: Switches,
    pub support_contact: String,
}

impl Default for Settings {
    fn default() -> Self {
        let switches = Switches {
            match_email_in_registration: false,
            match_email_in_entity: true,
            move_linked_labor: true,
        };
        Self { switches, support_contact: "your administrator".into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Switches {
    pub match_email_in_registration: bool,
    pub match_email_in_entity: bool,
    pub move_linked_labor: bool,
}

impl Switches {
    pub fn with(self, overrides: Overrides) -> Self {
        Self {
            match_email_in_registration: overrides
                .match_email_in_registration
                .unwrap_or(self.match_email_in_registration),
            match_email_in_entity: overrides.match_email_in_entity.unwrap_or(self.match_email_in_entity),
            move_linked_labor: overrides.move_linked_labor.unwrap_or(self.move_linked_labor),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Overrides {
    pub match_email_in_registration: Option<bool>,
    pub match_email_in_entity: Option<bool>,
    pub move_linked_labor: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Provider {
    pub key: ProviderKey,
    pub name: String,
    pub enabled: bool,
    pub oidc: Option<Oidc>,
    pub ldap: Option<Ldap>,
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
            oidc: None,
            ldap: None,
            access_rules: Vec::new(),
            trust_email: false,
            allowed_domains: Vec::new(),
            subject_ignores_case: false,
            overrides: Overrides::default(),
        }
    }

    /// False if it is switched off, or only holds logins.
    pub fn signs_people_in(&self) -> bool {
        self.enabled && (self.oidc.is_some() || self.ldap.is_some())
    }

    pub(crate) fn always_vouches_for_emails(&self) -> bool {
        self.trust_email
            || self.oidc.iter().any(|oidc| oidc.preset.says_if_verified() && oidc.email_claim.is_none())
    }

    /// False for a directory, and for Microsoft's tokens as they come: those do not say that an email is verified.
    pub(crate) fn may_verify_emails(&self) -> bool {
        self.oidc
            .iter()
            .any(|oidc| !matches!(oidc.preset, Preset::Entra | Preset::Adfs) && oidc.email_claim.is_none())
    }

    pub(crate) fn sends_labor_id(&self) -> bool {
        self.oidc.iter().any(|oidc| oidc.labor_id_claim.is_some())
            || self.ldap.iter().any(|ldap| ldap.labor_id_attribute.is_some())
    }

    pub fn login_key(&self, subject: &str) -> LoginKey {
        let subject: String = match self.subject_ignores_case {
            // Beyond ASCII, only letters that stay beyond it: the Kelvin sign must not become a `k`.
            true => subject
                .chars()
                .map(|c| {
                    c.to_lowercase().next().filter(|lower| lower.is_ascii() == c.is_ascii()).unwrap_or(c)
                })
                .collect(),
            false => subject.to_owned(),
        };
        LoginKey { provider: self.key.clone(), subject: Arc::from(subject) }
    }
}

/// A claim that is left out is the one that the preset names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Oidc {
    pub issuer: String,
    pub client_id: String,
    pub preset: Preset,
    /// As `2027-03-31`.
    pub client_secret_expires_on: Option<String>,
    pub subject_claim: Option<String>,
    pub email_claim: Option<String>,
    pub groups_claim: Option<String>,
    pub labor_id_claim: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Preset {
    #[default]
    Generic,
    Entra,
    Adfs,
    Google,
    Okta,
    Auth0,
    Ping,
}

impl Preset {
    /// Whether its tokens always say if an email is verified.
    pub(crate) fn says_if_verified(self) -> bool {
        matches!(self, Self::Google | Self::Okta | Self::Auth0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AccessRule {
    pub database: DatabaseKey,
    pub group: Option<String>,
    pub create_labor: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Database {
    pub key: DatabaseKey,
    pub name: String,
    pub purpose: Purpose,
    /// As `table.column`: those that hold a Labor's key or ID without a foreign key.
    pub work_columns: Vec<String>,
    /// None for LaborLink's own `labor` table.
    #[serde(default)]
    pub table: Option<LaborTable>,
    #[serde(default)]
    pub rights: Rights,
    #[serde(default)]
    pub copied_columns: Vec<CopiedColumn>,
    /// As `table.column`: those that refer to a Labor and never move.
    #[serde(default)]
    pub not_work: Vec<String>,
}

impl Database {
    pub fn blank(key: DatabaseKey) -> Self {
        Self {
            key,
            name: String::new(),
            purpose: Purpose::Production,
            work_columns: Vec::new(),
            table: None,
            rights: Rights::Write,
            copied_columns: Vec::new(),
            not_work: Vec::new(),
        }
    }

    /// Its map, or that of LaborLink's own table.
    pub fn map(&self) -> LaborTable {
        self.table.clone().unwrap_or_else(LaborTable::own)
    }

    /// Whether the two read and write the same rows in the same way, given one URL.
    pub fn is_used_as(&self, other: &Self) -> bool {
        *self == Self { name: self.name.clone(), purpose: self.purpose, ..other.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Purpose {
    Production,
    Test,
    Training,
}

/// A secret that belongs to the configuration. Plans name it, and never hold it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SecretName {
    /// For a directory, the service account's password.
    ClientSecret(ProviderKey),
    DatabaseUrl(DatabaseKey),
}
