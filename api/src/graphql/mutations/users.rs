use async_graphql::{Context, ID, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{
    linking, logins, passwords,
    users::{self, NewUser, UserFields},
};

use super::{ChangeOptions, chosen, payload::UserPayload};
use crate::{
    Result,
    actions::Provisioned,
    graphql::{
        change::Change,
        context::{caller, scope},
        decision::{IdentityInput, SignInDecision},
        id,
        login::LoginKey,
        user::{Role, User},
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
}

/// What provisionUser did, or in a dry run would do.
#[derive(SimpleObject)]
struct ProvisionPayload {
    /// The outcome, the trace and the plan.
    decision: SignInDecision,
    /// Null in a dry run, on a refusal, and when there was nothing to do.
    change: Option<Change>,
    /// Null on a refusal, and in a dry run that would create them.
    user: Option<User>,
}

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
        let (support, labors) = (caller(ctx).support()?, id::labors(input.labors, "input.labors")?);
        let new = NewUser { name: input.name, email: input.email, labors, role: input.role.map(Into::into) };
        Ok(Some(support.change(chosen(options), |draft| users::create(draft, &new)).await?.into()))
    }

    /// Edits, disables or enables a User, or sets their role.
    async fn update_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] id: ID,
        #[graphql(desc = "What to change.")] input: UpdateUserInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member) = (caller(ctx).support()?, id::user(&id, "id")?);
        let fields = UserFields {
            name: input.name.into(),
            email: input.email.into(),
            active: input.active.into(),
            role: input.role.map_value(Into::into).into(),
        };
        Ok(Some(support.change(chosen(options), |draft| users::update(draft, member, &fields)).await?.into()))
    }

    /// Gives the User this Labor, in place of the one they have in its database.
    async fn link_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "The Labor. LABOR_ALREADY_LINKED if another User has it.")] labor: ID,
        #[graphql(default = false, desc = "Take it from that User, who is disabled if it was their last.")]
        take_over: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member, labor) =
            (caller(ctx).support()?, id::user(&user, "user")?, id::labor(&labor, "labor")?);
        Ok(Some(
            support
                .change(chosen(options), |draft| linking::link(draft, member, &labor, take_over))
                .await?
                .into(),
        ))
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
        let (support, member, database) = (caller(ctx).support()?, id::user(&user, "user")?, database.into());
        let rule = |draft: &mut rules::Draft| linking::unlink(draft, member, &database, disable_if_last);
        Ok(Some(support.change(chosen(options), rule).await?.into()))
    }

    /// Says that this identity is that User, before it has signed in.
    async fn add_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "ALREADY_EXISTS if another User has it.")] login: LoginKey,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member, login) = (caller(ctx).support()?, id::user(&user, "user")?, login.into());
        Ok(Some(support.change(chosen(options), |draft| logins::add(draft, member, &login)).await?.into()))
    }

    /// Gives a login to another User, and ends the sessions that it began.
    async fn move_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "Whose it will be.")] to_user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member, login) = (caller(ctx).support()?, id::user(&to_user, "toUser")?, login.into());
        Ok(Some(
            support.change(chosen(options), |draft| logins::move_to(draft, &login, member)).await?.into(),
        ))
    }

    /// Removes a login, and ends the sessions that it began. Its next sign-in is that of a new identity.
    async fn remove_external_login(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The login.")] login: LoginKey,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, login) = (caller(ctx).support()?, login.into());
        Ok(Some(support.change(chosen(options), |draft| logins::remove(draft, &login)).await?.into()))
    }

    /// Does now what this identity's sign-in would do. Starts no session.
    async fn provision_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Who would sign in.")] identity: IdentityInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProvisionPayload>> {
        let Provisioned { applied, member, case } =
            caller(ctx).support()?.provision(chosen(options), &identity.into()).await?;
        let user = match member {
            Some(member) => User::load(ctx, member).await?,
            None => None,
        };
        let decision = SignInDecision {
            decision: applied.answer,
            plan: applied.plan,
            reference: case.map(|case| case.reference),
        };
        Ok(Some(ProvisionPayload { decision, change: applied.change.map(Change), user }))
    }

    /// Removes the User's password, and ends their sessions and any password link.
    async fn remove_password(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The User.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<UserPayload>> {
        let (support, member) = (caller(ctx).support()?, id::user(&user, "user")?);
        Ok(Some(support.change(chosen(options), |draft| passwords::remove(draft, member)).await?.into()))
    }

    /// Makes a link with which the User chooses a password, and ends any earlier one. For staff it takes an
    /// administrator.
    async fn invite_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An active User with an email.")] user: ID,
    ) -> Result<Option<Invitation>> {
        let support = caller(ctx).support()?;
        let invited = support.invite(id::user(&user, "user")?).await?;
        Ok(Some(Invitation {
            url: format!("{}{}", scope(ctx).public_url, invited.path),
            expires_at: invited.expires_at,
            mailed: invited.mailed,
            change: invited.change.map(Change),
        }))
    }
}
