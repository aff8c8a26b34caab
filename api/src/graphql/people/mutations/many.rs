//! One change to all the Users or labors that a filter finds.

use async_graphql::{Context, InputObject, MaybeUndefined, Object};
use rules::{
    DatabaseKey,
    people::many::{LaborEdit, UserEdit},
};

use crate::{
    Result,
    graphql::{
        context::caller,
        files::mutations::ImportPayload,
        history::options::{ChangeOptions, chosen},
        people::lists::{LaborFilter, UserFilter},
    },
    store::Time,
};

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateLaborsInput {
    /// An inactive Labor gives no access.
    active: Option<bool>,
    /// The trade, such as Electrician.
    craft: MaybeUndefined<String>,
    /// The site or shop that they work from.
    repair_center: MaybeUndefined<String>,
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateUsersInput {
    /// Disabling a User ends their sessions.
    active: Option<bool>,
    /// At this moment their access ends.
    ends_at: MaybeUndefined<Time>,
}

#[derive(Default)]
pub struct ManyMutations;

#[Object]
impl ManyMutations {
    /// Edits many labors alike, as one change. One that a merge may have retired is not reactivated, but `skipped`.
    async fn update_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "Which labors. With no condition, all.")] filter: LaborFilter,
        #[graphql(desc = "What to change.")] input: UpdateLaborsInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let filter = filter.checked()?;
        let edit = LaborEdit {
            active: input.active,
            craft: input.craft.into(),
            repair_center: input.repair_center.into(),
        };
        let applied = admin
            .update_labors(chosen(options), &database, &filter, &edit)
            .await?;
        Ok(Some(applied.into()))
    }

    /// Disables or enables many Users, or sets their end date, as one change. The caller's own User is `skipped`.
    async fn update_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Which Users. With no condition, all.")] filter: UserFilter,
        #[graphql(desc = "What to change.")] input: UpdateUsersInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let filter = filter.checked()?;
        let edit = UserEdit {
            active: input.active,
            ends_at: input.ends_at.into(),
        };
        let applied = admin.update_users(chosen(options), &filter, &edit).await?;
        Ok(Some(applied.into()))
    }

    /// As `offboardUser`, for many in one change. The caller's own User is `skipped`.
    async fn offboard_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Which Users. With no condition, all.")] filter: UserFilter,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let filter = filter.checked()?;
        let applied = admin.offboard_users(chosen(options), &filter).await?;
        Ok(Some(applied.into()))
    }

    /// As `unlinkUser`, for many in one change. Anyone who has no other database, and no role, is `skipped`.
    async fn take_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "Who loses it. With no condition, all.")] filter: UserFilter,
        #[graphql(default, desc = "Disable those, in place of leaving them out.")] disable_if_last: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let filter = filter.checked()?;
        let applied = admin
            .take_database(chosen(options), &database, &filter, disable_if_last)
            .await?;
        Ok(Some(applied.into()))
    }

    /// Gives many Users a database: each gets the matching Labor (`updated`) or a new one (`created`).
    /// Anyone for whom a person has to decide is `skipped`.
    async fn grant_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "Who gets it.")] filter: UserFilter,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let filter = filter.checked()?;
        let applied = admin
            .grant_database(chosen(options), &database, &filter)
            .await?;
        Ok(Some(applied.into()))
    }
}
