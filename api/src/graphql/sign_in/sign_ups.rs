//! Approving sign-ups, and opening a database for them.

use async_graphql::{Context, ID, Object};
use rules::{DatabaseKey, Draft, sign_in::sign_ups};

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
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let labor = id::optional_labor(labor.as_ref(), "labor")?;
        let rule = |draft: &mut Draft| sign_ups::approve(draft, member, labor.as_ref());
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Turns a sign-up down, and deletes the User unless they have another database or a role.
    async fn reject_sign_up(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A User who awaits approval.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let rule = |draft: &mut Draft| sign_ups::reject(draft, member);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Opens a database for sign-up, or replaces its key. Returns the key, which is never shown again.
    async fn replace_sign_up_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<String>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let sign_up_key = admin.replace_sign_up_key(&database).await?;
        Ok(Some(sign_up_key))
    }

    /// Closes a database for sign-up. Those who wait for approval stay.
    async fn remove_sign_up_key(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<Database>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        admin.remove_sign_up_key(&database).await?;
        Database::load(ctx, &database).map(Some)
    }
}
