//! Putting mixed-up or split people right.

use async_graphql::{Context, ID, Object};
use rules::{
    Draft,
    people::{duplicates, linking, merge},
};

use super::payload::{LaborPayload, UserPayload};
use crate::{
    Result,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
        id,
    },
};

#[derive(Default)]
pub struct MergeMutations;

#[Object]
impl MergeMutations {
    /// Two labors of one database exchange their Users. Work stays where it is.
    async fn swap_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "One Labor.")] a: ID,
        #[graphql(desc = "The other.")] b: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let one = id::labor(&a, "a")?;
        let other = id::labor(&b, "b")?;
        let rule = |draft: &mut Draft| linking::swap(draft, &one, &other);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Moves the duplicate's work and User to the Labor that is kept, and fills that one's blanks. Then
    /// deactivates the duplicate and clears its email. Refused across databases, and when each has a User: that is
    /// mergeUsers.
    async fn merge_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor that stays in use.")] keep: ID,
        #[graphql(desc = "The Labor that is retired.")] duplicate: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<LaborPayload>> {
        let support = caller(ctx).support()?;
        let keep = id::labor(&keep, "keep")?;
        let duplicate = id::labor(&duplicate, "duplicate")?;
        let rule = |draft: &mut Draft| merge::labors(draft, &keep, &duplicate);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Makes one person of two labors: as mergeLabors, or as mergeUsers if each has a User. It also closes the
    /// `POSSIBLE_DUPLICATE` cases about the two.
    async fn merge_duplicate(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The Labor that stays in use, with its User.")] keep: ID,
        #[graphql(desc = "The Labor that is retired.")] duplicate: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<LaborPayload>> {
        let support = caller(ctx).support()?;
        let keep = id::labor(&keep, "keep")?;
        let duplicate = id::labor(&duplicate, "duplicate")?;
        let rule = |draft: &mut Draft| duplicates::merge(draft, &keep, &duplicate);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Notes that two labors of one database are two people, so that they are no longer among the duplicates. It
    /// closes a `POSSIBLE_DUPLICATE` case that names no third.
    async fn mark_distinct(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "One Labor.")] a: ID,
        #[graphql(desc = "The other.")] b: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let support = caller(ctx).support()?;
        let one = id::labor(&a, "a")?;
        let other = id::labor(&b, "b")?;
        let rule = |draft: &mut Draft| duplicates::mark_distinct(draft, &one, &other);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Moves the duplicate's logins and databases to the User that is kept, and disables the duplicate.
    /// Where both have a Labor, the two are merged. The kept User ends active if either was.
    async fn merge_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User that stays in use.")] keep: ID,
        #[graphql(desc = "The User that is disabled.")] duplicate: ID,
        #[graphql(desc = "The labors to merge into. In other databases, the kept User's.")]
        keep_labors: Option<Vec<ID>>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let keep = id::user(&keep, "keep")?;
        let duplicate = id::user(&duplicate, "duplicate")?;
        let labors = id::labors(&keep_labors.unwrap_or_default(), "keepLabors")?;
        let rule = |draft: &mut Draft| merge::users(draft, keep, duplicate, &labors);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}
