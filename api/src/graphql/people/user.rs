//! A User, and the queries that find one.

use std::{collections::BTreeSet, sync::Arc};

use async_graphql::{Context, Enum, ID, Object, OneofObject, SimpleObject};
use futures_util::future::try_join_all;
use rules::{Link, MemberId, Party, Problem};

use super::{
    labor::Labor,
    link::UserContainer,
    lists::{UserFilter, UserOrder},
    login::{ExternalLogin, LoginKey},
};
use crate::{
    Result,
    graphql::{
        connection::{Connection, paging},
        context::{SharedUser, caller, scope},
        databases::Database,
        engine::charge_for,
        id::Id,
        providers::Provider,
    },
    store::{Time, WithLastSignIn},
};

/// What a member of staff may do. Each role includes those below it.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Role")]
pub enum Role {
    /// Everything, with settings, providers, databases, roles, tokens and files.
    Admin,
    /// Reads everything but tokens, and changes anyone who has no role.
    Support,
    /// Reads Users, labors, mappings and databases.
    Viewer,
}

#[derive(Clone)]
pub struct User(
    pub SharedUser,
    /// Their links, if those were read along with them.
    Option<Arc<[Link]>>,
);

impl User {
    /// For what an application may not read of the other people in its database.
    fn in_full(&self, ctx: &Context<'_>) -> Result<&WithLastSignIn<rules::User>> {
        let records = caller(ctx).records()?;
        records.may_know_more_of(self.0.record.member_id)?;
        Ok(&*self.0)
    }

    /// For a field at the root, whose selection says what will be needed next.
    async fn look_up(ctx: &Context<'_>, member: MemberId) -> Result<Option<Self>> {
        let needs_links = ["containers", "labor"]
            .iter()
            .any(|field| ctx.look_ahead().field(field).exists());
        if !needs_links {
            return Self::load(ctx, member).await;
        }
        let found = scope(ctx).user_with_links(member).await?;
        Ok(found.map(|(user, links)| Self(user, Some(links))))
    }

    async fn links(&self, ctx: &Context<'_>) -> Result<Vec<Link>> {
        match &self.1 {
            Some(links) => Ok(links.to_vec()),
            None => scope(ctx).links(self.0.record.member_id).await,
        }
    }

    pub async fn load(ctx: &Context<'_>, member: MemberId) -> Result<Option<Self>> {
        Ok(scope(ctx).user(member).await?.map(Self::from))
    }

    /// For a reference that the database guarantees, unless the User was removed a moment ago.
    pub async fn referred_to(ctx: &Context<'_>, member: MemberId) -> Result<Self> {
        let user = Self::load(ctx, member).await?;
        user.ok_or_else(|| Problem::not_found("That User does not exist any more.").into())
    }

    pub async fn among(ctx: &Context<'_>, parties: &[Party]) -> Result<Vec<Self>> {
        let members: BTreeSet<MemberId> = parties
            .iter()
            .filter_map(|party| match party {
                Party::User(member) => Some(*member),
                Party::Labor(_) => None,
            })
            .collect();
        let loads = members.into_iter().map(|member| Self::load(ctx, member));
        let users = try_join_all(loads).await?;
        Ok(users.into_iter().flatten().collect())
    }
}

impl From<WithLastSignIn<rules::User>> for User {
    fn from(user: WithLastSignIn<rules::User>) -> Self {
        Arc::new(user).into()
    }
}

impl From<SharedUser> for User {
    fn from(user: SharedUser) -> Self {
        Self(user, None)
    }
}

/// The account that a person signs in with.
#[Object]
impl User {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::User(self.0.record.member_id).into()
    }

    /// Lower case, with hyphens. It never changes.
    async fn user_guid(&self) -> String {
        self.0.record.user_guid.to_string()
    }

    /// The User's number. It is never given out twice.
    async fn member_id(&self) -> i64 {
        self.0.record.member_id.0
    }

    /// Follows the name that their provider sends.
    async fn name(&self) -> &str {
        &self.0.record.name
    }

    /// Follows the trusted email that their provider sends. Users may share one.
    async fn email(&self) -> Option<&str> {
        self.0.record.email.as_deref()
    }

    /// A disabled User cannot sign in.
    async fn active(&self) -> bool {
        self.0.record.active
    }

    /// From this moment on they have no access.
    async fn ends_at(&self, ctx: &Context<'_>) -> Result<Option<Time>> {
        Ok(self.in_full(ctx)?.record.ends_at)
    }

    /// The provider whose directory has disabled them, and may enable them again.
    async fn disabled_by(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        match &self.in_full(ctx)?.record.departure {
            Some(departure) => Provider::load(ctx, &departure.provider),
            None => Ok(None),
        }
    }

    /// The databases that a person has taken from them, and that no group gives back.
    async fn withheld_databases(&self, ctx: &Context<'_>) -> Result<Option<Vec<Database>>> {
        let member = self.in_full(ctx)?.record.member_id;
        let keys = Box::pin(scope(ctx).withheld(member)).await?;
        let databases = keys.iter().map(|key| Database::load(ctx, key));
        charge_for(ctx, databases.collect::<Result<_>>()?).map(Some)
    }

    /// Null for everyone but staff.
    async fn role(&self, ctx: &Context<'_>) -> Result<Option<Role>> {
        Ok(self.in_full(ctx)?.record.role.map(Into::into))
    }

    /// Whether they can sign in without a provider.
    async fn has_password(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let member = self.in_full(ctx)?.record.member_id;
        scope(ctx).has_password(member).await.map(Some)
    }

    /// Whether their password takes a code from an authenticator app too.
    async fn has_second_factor(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let member = self.in_full(ctx)?.record.member_id;
        scope(ctx).has_second_factor(member).await.map(Some)
    }

    /// Their name, email and logins are gone for good, and nothing changes them any more.
    async fn erased(&self) -> bool {
        self.0.record.is_erased
    }

    /// By any login, or by password.
    async fn last_sign_in_at(&self, ctx: &Context<'_>) -> Result<Option<Time>> {
        Ok(self.in_full(ctx)?.last_sign_in_at)
    }

    /// Their identities at providers.
    async fn external_logins(&self, ctx: &Context<'_>) -> Result<Option<Vec<ExternalLogin>>> {
        let member = self.in_full(ctx)?.record.member_id;
        let logins = scope(ctx).logins(member).await?;
        charge_for(ctx, logins.into_iter().map(ExternalLogin).collect()).map(Some)
    }

    /// One for each database that they have, in the order of the databases' keys.
    async fn containers(&self, ctx: &Context<'_>) -> Result<Vec<UserContainer>> {
        let mut links = self.links(ctx).await?;
        links.sort_by(|a, b| a.database.cmp(&b.database));
        let containers = links.into_iter().map(|link| UserContainer {
            link,
            user: Some(self.clone()),
        });
        charge_for(ctx, containers.collect())
    }

    /// Their Labor in one database. Null if they have none, or if the link is broken or suspended.
    async fn labor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<Labor>> {
        let gives_access = |link: &Link| link.database.as_str() == database && !link.is_suspended;
        let Some(link) = self.links(ctx).await?.into_iter().find(gives_access) else {
            return Ok(None);
        };
        let user = Some(self.clone());
        UserContainer { link, user }.labor(ctx).await
    }
}

/// One way to name a User.
#[derive(OneofObject)]
enum UserKey {
    /// In any letter case.
    UserGuid(String),
    /// Their number.
    MemberId(i64),
    /// One of their logins.
    Login(LoginKey),
}

/// Whoever is calling: a person, or a program with an API token.
#[derive(SimpleObject)]
struct Viewer {
    /// The User's name, or the token's.
    name: String,
    /// Null for someone who may read only themselves.
    role: Option<Role>,
    /// Where this installation is reached, with no slash at the end.
    public_url: String,
    /// With an application's token: the person's Labor in the database that they chose.
    labor: Option<Labor>,
}

#[derive(Default)]
pub struct UserQueries;

#[Object]
impl UserQueries {
    /// The User who is signed in. Null for an API token, which is no one's.
    async fn me(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        match caller(ctx).actor()?.member_id {
            Some(member) => User::look_up(ctx, member).await,
            None => Ok(None),
        }
    }

    /// Who is calling, and with what role.
    async fn viewer(&self, ctx: &Context<'_>) -> Result<Option<Viewer>> {
        let caller = caller(ctx);
        let actor = caller.actor()?;
        let live_grant = caller.application();
        Ok(Some(Viewer {
            name: actor.name,
            role: caller.role().map(Into::into),
            public_url: scope(ctx).public_url.to_string(),
            labor: live_grant.map(|live_grant| live_grant.labor.clone().into()),
        }))
    }

    /// One User.
    async fn user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What is known of them.")] by: UserKey,
    ) -> Result<Option<User>> {
        let reader = caller(ctx).reader()?;
        match by {
            UserKey::MemberId(member) => User::look_up(ctx, MemberId(member)).await,
            UserKey::UserGuid(text) => match text.trim().parse() {
                Ok(guid) => Ok(reader.user_by_guid(guid).await?.map(User::from)),
                Err(_) => Ok(None),
            },
            UserKey::Login(key) => match reader.login(&key.provider.into(), &key.subject).await? {
                Some(login) => User::look_up(ctx, login.record.member_id).await,
                None => Ok(None),
            },
        }
    }

    /// Users.
    async fn users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: everyone.")] filter: Option<UserFilter>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
        #[graphql(desc = "Left out: by Member ID.")] order_by: Option<UserOrder>,
    ) -> Result<Option<Connection<User>>> {
        let reader = caller(ctx).reader()?;
        let mut filter = filter.unwrap_or_default().checked()?;
        let mut paging = paging(ctx, first, after)?.skipping(skip)?;
        if let Some(order) = order_by {
            filter.order = order.field.into();
            paging.is_reversed = order.descending;
        }
        let page = reader.user_page(&filter, &paging).await?;
        Ok(Some(Connection(page.map(User::from))))
    }
}
