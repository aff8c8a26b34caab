//! Approving sign-ups, and opening a database for them.

use async_graphql::{Context, ID, Object};
use rules::sign_in::sign_ups;

use crate::{
    Result,
    graphql::{
        context::caller,
        databases::Database,
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
        id,
        people::mutations::payload::UserPayload,
    },
};

#[derive(Default)]
pub struct SignUpMutations;

#[Object]
impl SignUpMutations {
    /// Lets someone who signed up in, by giving them a Labor.
    async fn approve_sign_up(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A User who awaits approval.")] user: ID,
        #[graphql(desc = "Their Labor. Left out: a new one.")] labor: Option<ID>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member) = (caller(ctx).support()?, id::user(&user, "user")?);
        let labor = labor.map(|labor| id::labor(&labor, "labor")).transpose()?;
        Ok(Some(
            support
                .change(chosen(options), |draft| {
                    sign_ups::approve(draft, member, labor.as_ref())
                })
                .await?
                .into(),
        ))
    }

    /// Turns a sign-up down, and deletes the User unless they have another database or a role.
    async fn reject_sign_up(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A User who awaits approval.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let (support, member) = (caller(ctx).support()?, id::user(&user, "user")?);
        Ok(Some(ChangePayload::from(
            support
                .change(chosen(options), |draft| sign_ups::reject(draft, member))
                .await?,
        )))
    }

    /// Opens a database for sign-up, or replaces its key. Returns the key, which is never shown again.
    async fn replace_sign_up_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<String>> {
        caller(ctx)
            .admin()?
            .replace_sign_up_key(&database.into())
            .await
            .map(Some)
    }

    /// Closes a database for sign-up. Those who wait for approval stay.
    async fn remove_sign_up_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<Database>> {
        let key = database.into();
        caller(ctx).admin()?.remove_sign_up_key(&key).await?;
        Database::load(ctx, &key).map(Some)
    }
}
