//! API tokens.

use rules::{
    Draft,
    setup::tokens::{self, NewToken},
};

use super::{handles::Admin, not_found};
use crate::{Result, actions::Options, store::ApiToken};

impl Admin {
    pub async fn tokens(&self) -> Result<Vec<ApiToken>> {
        self.store.registration().tokens().await
    }

    async fn token(&self, id: i64) -> Result<ApiToken> {
        let token = self.store.registration().token(id).await?;
        token.ok_or_else(|| not_found("API token"))
    }

    /// Returns the secret too, this once.
    pub async fn create_token(
        &self,
        options: Options,
        new: &NewToken,
    ) -> Result<(ApiToken, String)> {
        let (id, secret) = self
            .actions
            .create_token(&self.intent(options), new)
            .await?;
        Ok((self.token(id).await?, secret))
    }

    pub async fn revoke_token(&self, options: Options, id: i64) -> Result<ApiToken> {
        let rule = |draft: &mut Draft| tokens::revoke(draft, id);
        self.change(options, rule).await?;
        self.token(id).await
    }
}
