//! Mending what the health check finds.

use async_graphql::{Context, Object};
use rules::health;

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
        let (support, key) = (caller(ctx).support()?, key.into());
        Ok(Some(DatabasePayload::from(
            support
                .change(chosen(options), |draft| {
                    health::relink_database(draft, &key)
                })
                .await?,
        )))
    }

    /// Mends every finding that is repairable. It never guesses who someone is.
    async fn repair(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        Ok(Some(ChangePayload::from(
            caller(ctx)
                .support()?
                .change(chosen(options), health::repair)
                .await?,
        )))
    }
}
