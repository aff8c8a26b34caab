//! Creating and editing Users.

use async_graphql::{Context, ID, InputObject, MaybeUndefined, Object};
use rules::{
    Draft,
    people::{
        offboarding,
        users::{self, NewUser, UserFields},
    },
};

use super::payload::UserPayload;
use crate::{
    Result,
    graphql::{
        context::caller,
        history::options::{ChangeOptions, chosen},
        id,
        people::user::Role,
    },
    store::Time,
};

/// A User to create.
#[derive(InputObject)]
struct CreateUserInput {
    /// The person's name.
    name: String,
    /// Needed for a password.
    email: Option<String>,
    /// One for each database. At least one, unless the User has a role.
    labors: Option<Vec<ID>>,
    /// For staff.
    role: Option<Role>,
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateUserInput {
    /// The person's name.
    name: MaybeUndefined<String>,
    /// Their email.
    email: MaybeUndefined<String>,
    /// Disabling a User ends their sessions.
    active: MaybeUndefined<bool>,
    /// Changing it ends their sessions, and raising it ends their password.
    role: MaybeUndefined<Role>,
    /// At this moment their access ends, and their sessions with it. One administrator must have none.
    ends_at: MaybeUndefined<Time>,
}

#[derive(Default)]
pub struct UserMutations;

#[Object]
impl UserMutations {
    /// Creates a User ahead of their first sign-in, or a member of staff.
    async fn create_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] input: CreateUserInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let labors = id::labors(&input.labors.unwrap_or_default(), "input.labors")?;
        let new_user = NewUser {
            name: input.name,
            email: input.email,
            labors,
            role: input.role.map(Into::into),
        };
        let rule = |draft: &mut Draft| users::create(draft, &new_user);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Disables a leaver, ends their sessions and deactivates their labors where the rights allow, as one change.
    /// Their links and their work stay, and the plan's warnings tell of that work.
    async fn offboard_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&user, "user")?;

        let rule = |draft: &mut Draft| offboarding::offboard(draft, member);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Edits, disables or enables a User, or sets their role or end date.
    async fn update_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] id: ID,
        #[graphql(desc = "What to change.")] input: UpdateUserInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let support = caller(ctx).support()?;
        let member = id::user(&id, "id")?;
        let fields = UserFields {
            name: input.name.into(),
            email: input.email.into(),
            active: input.active.into(),
            role: input.role.map_value(Into::into).into(),
            ends_at: input.ends_at.into(),
        };
        let rule = |draft: &mut Draft| users::update(draft, member, &fields);
        let applied = support.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}
