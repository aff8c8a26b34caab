//! A User's identity at one provider.

use async_graphql::{Context, ID, InputObject, Object};
use rules::{Login, Problem, people::logins::NamedLogin};

use super::user::User;
use crate::{
    Result,
    graphql::{id::Id, providers::Provider},
    store::{Time, WithLastSignIn},
};

pub struct ExternalLogin(pub WithLastSignIn<Login>);

/// A User's identity at one provider.
#[Object]
impl ExternalLogin {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        let key = self.0.record.key.clone();
        Id::Login(key.provider, key.subject.to_string()).into()
    }

    /// Who vouches for it.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Provider> {
        let provider = Provider::load(ctx, &self.0.record.key.provider)?;
        provider.ok_or_else(|| Problem::not_found("That provider does not exist any more.").into())
    }

    /// The provider's own name for the person.
    async fn subject(&self) -> &str {
        &self.0.record.subject
    }

    /// Whose it is.
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        User::referred_to(ctx, self.0.record.member_id).await
    }

    /// The last sign-in with this login.
    async fn last_sign_in_at(&self) -> Option<Time> {
        self.0.last_sign_in_at
    }
}

/// Names a login.
#[derive(InputObject)]
pub struct LoginKey {
    /// The provider's key.
    pub provider: String,
    /// Exact, unless the provider has `subjectIgnoresCase`.
    pub subject: String,
}

impl From<LoginKey> for NamedLogin {
    fn from(key: LoginKey) -> Self {
        Self {
            provider: key.provider.into(),
            subject: key.subject,
        }
    }
}
