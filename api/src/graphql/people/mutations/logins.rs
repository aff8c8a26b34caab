//! Which User a login belongs to.

use async_graphql::{Context, ID, Object};
use rules::people::logins;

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
        let (support, member, login) = (
            caller(ctx).support()?,
            id::user(&user, "user")?,
            login.into(),
        );
        Ok(Some(
            support
                .change(chosen(options), |draft| logins::add(draft, member, &login))
                .await?
                .into(),
        ))
    }

    /// Gives a login to another User, and ends the sessions that it began.
    async fn move_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "Whose it will be.")] to_user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member, login) = (
            caller(ctx).support()?,
            id::user(&to_user, "toUser")?,
            login.into(),
        );
        Ok(Some(
            support
                .change(chosen(options), |draft| {
                    logins::move_to(draft, &login, member)
                })
                .await?
                .into(),
        ))
    }

    /// Removes a login, and ends the sessions that it began. Its next sign-in is that of a new identity.
    async fn remove_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, login) = (caller(ctx).support()?, login.into());
        Ok(Some(
            support
                .change(chosen(options), |draft| logins::remove(draft, &login))
                .await?
                .into(),
        ))
    }
}
