//! Taking a change back.

use async_graphql::{Context, ID, Object};

use super::{
    options::{ChangeOptions, chosen},
    payload::ChangePayload,
};
use crate::{
    Result,
    graphql::{context::caller, id},
};

#[derive(Default)]
pub struct UndoMutations;

#[Object]
impl UndoMutations {
    /// Takes a change back. STALE, naming what is in the way, if what it touched has changed since.
    async fn undo_change(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change. It takes the role that it took.")] id: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let change = id::change(&id, "id")?;
        let applied = support.undo(chosen(options), change).await?;
        Ok(Some(applied.into()))
    }
}
