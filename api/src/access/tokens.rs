//! API tokens.

use chrono::Utc;
use rules::{Problem, Role, input::Field};

use super::handles::Admin;
use crate::{Result, store::ApiToken};

impl Admin {
    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        self.store.registration().tokens().await
    }

    /// Returns the secret too, this once.
    pub async fn create_token(&self, name: &str, role: Role) -> Result<(ApiToken, String)> {
        let name = Field("name", "name").required(name)?;
        self.store
            .registration()
            .create_token(&name, role, &self.actor.name, Utc::now())
            .await
    }

    pub async fn revoke_token(&self, id: i64) -> Result<ApiToken> {
        let revoked = self
            .store
            .registration()
            .revoke_token(id, Utc::now())
            .await?;
        Ok(revoked.ok_or_else(|| Problem::not_found("There is no such API token.").at("id"))?)
    }
}
