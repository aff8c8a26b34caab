//! Passwords, the invitations that set them, and second factors.

use async_graphql::{Context, ID, Object, SimpleObject};
use rules::{
    Draft,
    sign_in::{passwords, second_factor},
};

use crate::{
    Result,
    graphql::{
        context::{caller, scope},
        history::{
            change::Change,
            options::{ChangeOptions, chosen},
        },
        id,
        people::mutations::payload::UserPayload,
    },
    store::Time,
};

/// A link that works once, with which a User chooses a password.
#[derive(SimpleObject)]
struct Invitation {
    /// Send it to them. It is never shown again.
    url: String,
    /// When it stops working.
    expires_at: Time,
    /// Whether a link of its own is also on its way to them by mail.
    mailed: bool,
    /// Undoing it ends the link.
    change: Option<Change>,
}

#[derive(Default)]
pub struct PasswordMutations;

#[Object]
impl PasswordMutations {
    /// Removes the User's password, and ends their sessions and any password link.
    async fn remove_password(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let rule = |draft: &mut Draft| passwords::remove(draft, member);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Removes the User's second factor with its recovery codes, and ends their sessions. This cannot be undone.
    async fn remove_second_factor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let rule = |draft: &mut Draft| second_factor::remove(draft, member);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Makes a link with which the User chooses a password, and ends any earlier one. For staff it takes an
    /// administrator.
    async fn invite_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An active User with an email.")] user: ID,
    ) -> Result<Option<Invitation>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let invited = support.invite(member).await?;
        Ok(Some(Invitation {
            url: format!("{}{}", scope(ctx).public_url, invited.path),
            expires_at: invited.expires_at,
            mailed: invited.mailed,
            change: invited.change.map(Change),
        }))
    }
}
