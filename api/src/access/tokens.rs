//! API tokens.

use chrono::Utc;
use rules::{Role, input::Field};

use super::{handles::Admin, not_found};
use crate::{Result, store::ApiToken};

impl Admin {
    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        self.store.registration().tokens().await
    }

    /// Returns the secret too, this once.
    pub async fn create_token(&self, name: &str, role: Role) -> Result<(ApiToken, String)> {
        let name = Field::new("name", "name").required(name)?;
        self.store
            .registration()
            .create_token(&name, role, &self.actor.name, Utc::now())
            .await
    }

    pub async fn revoke_token(&self, id: i64) -> Result<ApiToken> {
        let registration = self.store.registration();
        match registration.revoke_token(id, Utc::now()).await? {
            Some(token) => Ok(token),
            None => Err(not_found("API token")),
        }
    }
}
