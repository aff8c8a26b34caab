//! For the role Administrator: databases, providers and API tokens.

use chrono::Utc;
use rules::{
    DatabaseKey, Problem, ProviderKey, Role,
    configure::{DatabaseFields, ProviderFields},
    input::Field,
};

use super::Support;
use crate::{
    Result,
    actions::{Inspecting, NewSecret, Options},
    journal::Applied,
    store::{ApiToken, Change, Check, Inspection},
};

#[derive(Clone)]
pub struct Admin(pub(super) Support);

impl Admin {
    pub async fn add_database(
        &self,
        options: Options,
        key: &str,
        fields: DatabaseFields,
        url: Option<String>,
    ) -> Result<Applied<DatabaseKey>> {
        self.actions.add_database(&self.intent(options), key, fields, url).await
    }

    pub async fn update_database(
        &self,
        options: Options,
        key: &DatabaseKey,
        fields: DatabaseFields,
        url: NewSecret,
    ) -> Result<Applied<DatabaseKey>> {
        self.actions.update_database(&self.intent(options), key, fields, url).await
    }

    pub async fn abandon(&self, options: Options, change: i64) -> Result<(Change, bool)> {
        self.actions.abandon(&self.intent(options), change).await
    }

    pub async fn inspect_database(&self, asked: Inspecting) -> Result<Inspection> {
        self.actions.inspect_database(asked).await
    }

    pub async fn verify_database(&self, key: &DatabaseKey) -> Result<Vec<Check>> {
        self.must_exist(Some(key), "key")?;
        Ok(self.store.entity(key)?.verify().await)
    }

    pub async fn create_provider(
        &self,
        options: Options,
        key: &str,
        subject_ignores_case: bool,
        fields: ProviderFields,
        secret: Option<String>,
    ) -> Result<Applied<ProviderKey>> {
        self.actions.create_provider(&self.intent(options), key, subject_ignores_case, fields, secret).await
    }

    pub async fn update_provider(
        &self,
        options: Options,
        key: &ProviderKey,
        fields: ProviderFields,
        secret: NewSecret,
    ) -> Result<Applied<ProviderKey>> {
        self.actions.update_provider(&self.intent(options), key, fields, secret).await
    }

    pub async fn last_public_url(&self) -> Result<Option<String>> {
        Ok(self.store.registration().installation().await?.public_url)
    }

    pub async fn backup(&self, folder: &std::path::Path) -> Result<Vec<String>> {
        self.store.backup(folder).await
    }

    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        self.store.registration().tokens().await
    }

    /// Returns the secret too, this once.
    pub async fn create_token(&self, name: &str, role: Role) -> Result<(ApiToken, String)> {
        let name = Field("name", "name").required(name)?;
        self.store.registration().create_token(&name, role, &self.actor.name, Utc::now()).await
    }

    pub async fn revoke_token(&self, id: i64) -> Result<ApiToken> {
        let revoked = self.store.registration().revoke_token(id, Utc::now()).await?;
        Ok(revoked.ok_or_else(|| Problem::not_found("There is no such API token.").at("id"))?)
    }
}
