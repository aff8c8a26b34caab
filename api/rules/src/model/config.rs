//! All that administrators set up.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Application, Database, DatabaseKey, Problem, Provider, ProviderKey, Settings};

/// All that administrators set up, but for the secrets.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    /// What holds for the whole installation.
    pub settings: Settings,
    /// Also those that are switched off.
    pub providers: BTreeMap<ProviderKey, Provider>,
    /// The entity databases. The registration database is not among them.
    pub databases: BTreeMap<DatabaseKey, Database>,
    /// By client ID.
    pub applications: BTreeMap<String, Application>,
}

impl Config {
    /// Fails with `NOT_FOUND` if none has this key.
    pub fn provider(&self, key: &ProviderKey) -> Result<&Provider, Problem> {
        let missing = || Problem::not_found(format!("There is no provider with the key “{key}”."));
        self.providers.get(key).ok_or_else(missing)
    }

    /// Fails with `NOT_FOUND` if none has this key.
    pub fn database(&self, key: &DatabaseKey) -> Result<&Database, Problem> {
        let missing = || Problem::not_found(format!("There is no database with the key “{key}”."));
        self.databases.get(key).ok_or_else(missing)
    }

    /// What a sentence calls it: its name, or the key if there is no such provider.
    pub fn provider_name(&self, key: &ProviderKey) -> String {
        self.providers
            .get(key)
            .map_or_else(|| key.to_string(), |provider| provider.name.clone())
    }

    /// What a sentence calls it: its name, or the key if there is no such database.
    pub fn database_name(&self, key: &DatabaseKey) -> String {
        self.databases
            .get(key)
            .map_or_else(|| key.to_string(), |database| database.name.clone())
    }
}

/// A secret that belongs to the configuration. Plans name it, and never hold it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SecretName {
    /// LaborLink's secret at a provider. For a directory, the service account's password.
    ClientSecret(ProviderKey),
    /// The digest of a confidential application's secret, by its client ID.
    ApplicationSecret(String),
    /// Where an entity database is kept, with any password.
    DatabaseUrl(DatabaseKey),
    /// The digest of the token with which a provider sends SCIM requests.
    ScimToken(ProviderKey),
    /// The mail server, with how LaborLink signs in there.
    MailServer,
}
