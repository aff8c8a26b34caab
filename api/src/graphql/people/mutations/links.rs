//! Which Labor a User has.

use async_graphql::{Context, ID, Object};
use rules::{DatabaseKey, Draft, people::linking};

use super::payload::UserPayload;
use crate::{
    Result,
    graphql::{
        context::caller,
        history::options::{ChangeOptions, chosen},
        id,
    },
};

#[derive(Default)]
pub struct LinkMutations;

#[Object]
impl LinkMutations {
    /// Gives the User this Labor, in place of the one they have in its database.
    async fn link_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "The Labor. LABOR_ALREADY_LINKED if another User has it.")] labor: ID,
        #[graphql(
            default = false,
            desc = "Take it from that User, who is disabled if it was their last."
        )]
        take_over: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let labor = id::labor(&labor, "labor")?;
        let rule = |draft: &mut Draft| linking::link(draft, member, &labor, take_over);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Takes a database from the User. The Labor stays, with its work.
    async fn unlink_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "The database's key. LAST_DATABASE if they have no other, and no role.")]
        database: String,
        #[graphql(default = false, desc = "In that case, disable the User.")] disable_if_last: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let database = DatabaseKey::from(database);
        let rule = |draft: &mut Draft| linking::unlink(draft, member, &database, disable_if_last);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}
