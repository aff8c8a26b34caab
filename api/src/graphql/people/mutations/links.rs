//! Which Labor a User has.

use async_graphql::{Context, ID, Object};
use rules::{
    DatabaseKey, Draft,
    people::{by_hand, linking},
};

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
    /// Gives the User this Labor, in place of the one they have in its database. A database that they did not have, or
    /// the Labor of a suspended link, is then theirs by hand, whatever their groups.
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

    /// Forgets that a database was given or taken by hand. From the User's next sign-in or update on, the access
    /// rules decide it again.
    async fn follow_access_rules(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;
        let database = DatabaseKey::from(database);

        let rule = |draft: &mut Draft| by_hand::follow_rules(draft, member, &database);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Takes a database from the User. The Labor stays, with its work. No group gives it back.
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
