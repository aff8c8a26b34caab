//! Mending what the health check finds.

use async_graphql::{Context, Object};
use rules::{DatabaseKey, Draft, health};

use crate::{
    Result,
    graphql::{
        context::caller,
        databases::mutations::DatabasePayload,
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
    },
};

#[derive(Default)]
pub struct RepairMutations;

#[Object]
impl RepairMutations {
    /// Mends every link into a database that was replaced by a copy: by the copied GUIDs, then by Labor ID.
    async fn relink_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let support = caller(ctx).support()?;
        let key = DatabaseKey::from(key);
        let rule = |draft: &mut Draft| health::relink_database(draft, &key);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Mends every finding that is repairable. It never guesses who someone is.
    async fn repair(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let applied = support.change(chosen(options), health::repair).await?;
        Ok(Some(applied.into()))
    }
}
