//! API tokens.

use async_graphql::{Context, ID, Object, SimpleObject};

use rules::setup::tokens::NewToken;

use super::{
    context::caller,
    id::{self, Id},
    people::user::Role,
};
use crate::{
    Result,
    actions::Options,
    store::{self, Time},
};

pub struct ApiToken(pub store::ApiToken);

/// Lets a program call the API with a role. Only a digest of its secret is kept.
#[Object]
impl ApiToken {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::ApiToken(self.0.id).into()
    }

    /// What the history calls it.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// What it may do.
    async fn role(&self) -> Role {
        self.0.role.into()
    }

    /// When it was made.
    async fn created_at(&self) -> Time {
        self.0.created_at
    }

    /// The name of whoever made it.
    async fn created_by(&self) -> &str {
        &self.0.created_by
    }

    /// To the minute.
    async fn last_used_at(&self) -> Option<Time> {
        self.0.last_used_at
    }

    /// From this moment on it is refused. Null if it does not expire.
    async fn expires_at(&self) -> Option<Time> {
        self.0.expires_at
    }

    /// Null unless it was revoked.
    async fn revoked_at(&self) -> Option<Time> {
        self.0.revoked_at
    }
}

/// A token that was just made.
#[derive(SimpleObject)]
struct NewApiToken {
    /// The token.
    token: ApiToken,
    /// For `Authorization: Bearer`. It is never shown again.
    secret: String,
}

#[derive(Default)]
pub struct TokenQueries;

#[Object]
impl TokenQueries {
    /// Every API token, newest first, revoked ones too.
    async fn api_tokens(&self, ctx: &Context<'_>) -> Result<Option<Vec<ApiToken>>> {
        let admin = caller(ctx).admin()?;
        let tokens = admin.tokens().await?;
        Ok(Some(tokens.into_iter().map(ApiToken).collect()))
    }
}

#[derive(Default)]
pub struct TokenMutations;

#[Object]
impl TokenMutations {
    /// Makes an API token.
    async fn create_api_token(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What the history will call it.")] name: String,
        #[graphql(desc = "What it may do.")] role: Role,
        #[graphql(desc = "Left out: it does not expire.")] expires_at: Option<Time>,
        #[graphql(desc = "Why, for the history.")] reason: Option<String>,
    ) -> Result<Option<NewApiToken>> {
        let admin = caller(ctx).admin()?;
        let new = NewToken {
            name,
            role: role.into(),
            expires_at,
        };
        let (token, secret) = admin.create_token(Options::because(reason), &new).await?;
        Ok(Some(NewApiToken {
            token: ApiToken(token),
            secret,
        }))
    }

    /// Ends an API token, from the next request on. This cannot be undone.
    async fn revoke_api_token(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The token.")] id: ID,
        #[graphql(desc = "Why, for the history.")] reason: Option<String>,
    ) -> Result<Option<ApiToken>> {
        let admin = caller(ctx).admin()?;
        let token = id::api_token(&id, "id")?;
        let revoked = admin.revoke_token(Options::because(reason), token).await?;
        Ok(Some(ApiToken(revoked)))
    }
}
