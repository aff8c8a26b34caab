//! All that administrators set up.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Application, Database, DatabaseKey, Problem, Provider, ProviderKey, Settings};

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
        self.providers
            .get(key)
            .map_or_else(|| key.to_string(), |provider| provider.name.clone())
    }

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
    /// For a directory, the service account's password.
    ClientSecret(ProviderKey),
    DatabaseUrl(DatabaseKey),
}
