//! Identity providers.

use rules::{ProviderKey, SecretName, setup::providers::ProviderFields};

use super::handles::{Admin, Records, Support};
use crate::{
    Result,
    actions::{NewSecret, Options},
    journal::Applied,
    store::Time,
};

/// What the sign-in page shows of a provider to anyone.
pub struct ProviderLabel {
    pub name: String,
    pub enabled: bool,
}

impl Records {
    pub fn provider_label(&self, key: &ProviderKey) -> Option<ProviderLabel> {
        let config = self.store.config();
        let provider = config.providers.get(key)?;
        Some(ProviderLabel {
            name: provider.name.clone(),
            enabled: provider.enabled,
        })
    }
}

impl Support {
    pub async fn people_at(&self, provider: &ProviderKey) -> Result<usize> {
        self.store.registration().people_at(provider).await
    }

    pub async fn last_sign_in_at(&self, provider: &ProviderKey) -> Result<Option<Time>> {
        self.store.registration().last_sign_in_at(provider).await
    }

    pub fn has_client_secret(&self, provider: &ProviderKey) -> bool {
        let name = SecretName::ClientSecret(provider.clone());
        self.store.has_secret(&name)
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
        let intent = self.intent(options);
        self.actions
            .create_provider(&intent, key, subject_ignores_case, fields, secret)
            .await
    }

    pub async fn update_provider(
        &self,
        options: Options,
        key: &ProviderKey,
        fields: ProviderFields,
        secret: NewSecret,
    ) -> Result<Applied<ProviderKey>> {
        let intent = self.intent(options);
        self.actions
            .update_provider(&intent, key, fields, secret)
            .await
    }
}
