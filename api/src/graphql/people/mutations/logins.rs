//! Which User a login belongs to.

use async_graphql::{Context, ID, Object};
use rules::{
    Draft,
    people::logins::{self, NamedLogin},
};

use super::payload::UserPayload;
use crate::{
    Result,
    graphql::{
        context::caller,
        history::options::{ChangeOptions, chosen},
        id,
        people::login::LoginKey,
    },
};

#[derive(Default)]
pub struct LoginMutations;

#[Object]
impl LoginMutations {
    /// Says that this identity is that User, before it has signed in.
    async fn add_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "ALREADY_EXISTS if another User has it.")] login: LoginKey,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let login = NamedLogin::from(login);
        let rule = |draft: &mut Draft| logins::add(draft, member, &login);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Gives a login to another User, and ends the sessions that it began.
    async fn move_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "Whose it will be.")] to_user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&to_user, "toUser")?;
        let login = NamedLogin::from(login);
        let rule = |draft: &mut Draft| logins::move_to(draft, &login, member);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Removes a login, and ends the sessions that it began. Its next sign-in is that of a new identity.
    async fn remove_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let login = NamedLogin::from(login);
        let rule = |draft: &mut Draft| logins::remove(draft, &login);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}
