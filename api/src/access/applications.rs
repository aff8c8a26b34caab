//! Applications, and the key that signs their tokens.

use rules::{Draft, Ruling};

use super::handles::Admin;
use crate::{
    Result,
    actions::{ChangedApplication, Options},
    issuer::Issuer,
    journal::Applied,
};

impl Admin {
    /// `rule` returns the client ID.
    pub async fn change_application(
        &self,
        options: Options,
        rule: impl Fn(&mut Draft) -> Ruling<String> + Send + Sync,
    ) -> Result<Applied<ChangedApplication>> {
        let intent = self.intent(options);
        self.actions.change_application(&intent, rule).await
    }

    /// Returns the new key's ID.
    pub async fn rotate_signing_key(&self) -> Result<String> {
        let (key, old_until) = Issuer::new(&self.actions).next_key().await?;
        let id = key.id.clone();
        let intent = self.intent(Options::default());
        self.actions
            .rotate_signing_key(&intent, key, old_until)
            .await?;
        Ok(id)
    }
}
