//! What providers' directories have done, and what an administrator has them do.

use rules::{ProviderKey, SecretName, files::Tally};

use super::handles::{Admin, Support};
use crate::{
    Result,
    actions::Options,
    journal::Applied,
    providers::{LdapSync, Scim},
    store::{Activity, ScimError, ScimStatus},
};

impl Support {
    pub fn has_scim_token(&self, key: &ProviderKey) -> bool {
        let config = self.config();
        let is_on = config
            .provider(key)
            .is_ok_and(|provider| provider.following.scim);
        is_on && self.store.has_secret(&SecretName::ScimToken(key.clone()))
    }

    pub async fn directory_activity(&self, provider: &ProviderKey) -> Result<Option<Activity>> {
        self.store.registration().activity(provider).await
    }

    pub async fn scim_status(&self, provider: &ProviderKey) -> Result<ScimStatus> {
        self.store.registration().scim_status(provider).await
    }

    pub async fn scim_errors(&self, provider: &ProviderKey) -> Result<Vec<ScimError>> {
        self.store.registration().scim_errors(provider).await
    }

    pub async fn scim_warning(&self, provider: &ProviderKey) -> Result<Option<String>> {
        Scim::new(&self.actions).warning(provider).await
    }
}

impl Admin {
    pub async fn replace_scim_token(&self, provider: &ProviderKey) -> Result<String> {
        let intent = self.intent(Options::default());
        self.actions.replace_scim_token(&intent, provider).await
    }

    pub async fn remove_scim_token(
        &self,
        options: Options,
        provider: &ProviderKey,
    ) -> Result<Applied<ProviderKey>> {
        let intent = self.intent(options);
        self.actions.set_scim_token(&intent, provider, None).await
    }

    pub async fn release_scim(
        &self,
        options: Options,
        provider: &ProviderKey,
    ) -> Result<Applied<()>> {
        let intent = self.intent(options);
        Scim::new(&self.actions).release(&intent, provider).await
    }

    pub async fn reapply_scim(
        &self,
        options: Options,
        provider: &ProviderKey,
    ) -> Result<Applied<()>> {
        let intent = self.intent(options);
        Scim::new(&self.actions).reapply(&intent, provider).await
    }

    pub async fn sync_ldap(
        &self,
        options: Options,
        provider: &ProviderKey,
        confirm_many: bool,
    ) -> Result<Applied<Tally>> {
        let intent = self.intent(options);
        let applied = LdapSync::new(&self.actions)
            .run(&intent, provider, confirm_many)
            .await?;
        Ok(applied.map(|synced| synced.tally))
    }
}
