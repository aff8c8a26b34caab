//! Identity providers.

use rules::{ProviderKey, SecretName, setup::providers::ProviderFields};

use super::handles::{Admin, Records, Support};
use crate::{
    Result,
    actions::{NewSecret, Options},
    journal::Applied,
};

impl Records {
    /// Its name and whether it is on: what the sign-in page shows to anyone.
    pub fn provider_label(&self, key: &ProviderKey) -> Option<(String, bool)> {
        self.store
            .config()
            .providers
            .get(key)
            .map(|provider| (provider.name.clone(), provider.enabled))
    }
}

impl Support {
    pub fn has_client_secret(&self, provider: &ProviderKey) -> bool {
        self.store
            .has_secret(&SecretName::ClientSecret(provider.clone()))
    }
}

impl Admin {
    pub async fn create_provider(
        &self,
        options: Options,
        key: &str,
        subject_ignores_case: bool,
        fields: ProviderFields,
        secret: Option<String>,
    ) -> Result<Applied<ProviderKey>> {
        self.actions
            .create_provider(
                &self.intent(options),
                key,
                subject_ignores_case,
                fields,
                secret,
            )
            .await
    }

    pub async fn update_provider(
        &self,
        options: Options,
        key: &ProviderKey,
        fields: ProviderFields,
        secret: NewSecret,
    ) -> Result<Applied<ProviderKey>> {
        self.actions
            .update_provider(&self.intent(options), key, fields, secret)
            .await
    }
}
