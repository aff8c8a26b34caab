//! A link, which the schema has as a container with its resource, and lists as `mappings`.

use async_graphql::{Context, Enum, ID, InputObject, Object};
use rules::{DatabaseKey, Link, MemberId};

use super::{labor::Labor, user::User};
use crate::{
    Result,
    access::LinkEnd,
    graphql::{
        connection::{Connection, bounded, paging},
        context::{caller, scope},
        databases::Database,
        id::Id,
    },
    store,
};

#[derive(Clone)]
pub struct UserContainer {
    pub link: Link,
    /// If the query came by way of the User, which saves loading them again.
    pub user: Option<User>,
}

impl UserContainer {
    pub async fn load(
        ctx: &Context<'_>,
        member: MemberId,
        database: &DatabaseKey,
    ) -> Result<Option<Self>> {
        let link = scope(ctx)
            .links(member)
            .await?
            .into_iter()
            .find(|link| link.database == *database);
        Ok(link.map(|link| Self { link, user: None }))
    }

    async fn owner(&self, ctx: &Context<'_>) -> Result<User> {
        match &self.user {
            Some(user) => Ok(user.clone()),
            None => User::referred_to(ctx, self.link.member_id).await,
        }
    }

    async fn link_end(&self, ctx: &Context<'_>) -> Result<LinkEnd> {
        Ok(scope(ctx)
            .link_end(&self.owner(ctx).await?.0.record, &self.link)
            .await)
    }

    async fn suggested_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        let (support, link) = (caller(ctx).support()?, &self.link);
        if !link.is_awaiting() {
            return Ok(None);
        }
        let (user, mut found) = (self.owner(ctx).await?.0.record.clone(), Vec::new());
        let free = store::LaborFilter {
            linked: Some(false),
            ..Default::default()
        };
        for filter in [
            store::LaborFilter {
                email: Some(user.email.unwrap_or_default()),
                ..free.clone()
            },
            store::LaborFilter {
                search: Some(user.name),
                ..free
            },
        ] {
            let page = support
                .labor_page(&link.database, &filter, &store::Paging::first(3))
                .await?;
            found.extend(
                page.into_items()
                    .into_iter()
                    .filter(|labor| !found.contains(labor))
                    .collect::<Vec<_>>(),
            );
        }
        Ok(Some(found.into_iter().map(Labor::from).collect()))
    }

    pub async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        match self.link_end(ctx).await? {
            LinkEnd::Labor(labor) => Ok(Some(Labor(labor))),
            LinkEnd::Broken | LinkEnd::AwaitingApproval => Ok(None),
            LinkEnd::Unavailable(outage) => Err(outage),
        }
    }
}

/// A User's place in one database.
#[Object]
impl UserContainer {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Container(self.link.member_id, self.link.database.clone()).into()
    }

    /// Whose it is.
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        self.owner(ctx).await
    }

    /// Which database.
    async fn database(&self, ctx: &Context<'_>) -> Result<Database> {
        Database::load(ctx, &self.link.database)
    }

    /// Who they are there.
    async fn resource(&self) -> UserContainerResource {
        UserContainerResource(self.clone())
    }
}

/// Whether a link leads to a Labor.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
pub enum LinkState {
    /// It does.
    Linked,
    /// A sign-up that support has not approved yet.
    AwaitingApproval,
    /// The row is gone, or is now someone else. The link gives no access.
    Broken,
    /// The database cannot be reached, so no one knows.
    DatabaseUnavailable,
}

impl From<&LinkEnd> for LinkState {
    fn from(end: &LinkEnd) -> Self {
        match end {
            LinkEnd::Labor(_) => Self::Linked,
            LinkEnd::Broken => Self::Broken,
            LinkEnd::AwaitingApproval => Self::AwaitingApproval,
            LinkEnd::Unavailable(_) => Self::DatabaseUnavailable,
        }
    }
}

pub struct UserContainerResource(pub UserContainer);

/// The link from a User's container to a Labor.
#[Object]
impl UserContainerResource {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Resource(self.0.link.member_id, self.0.link.database.clone()).into()
    }

    /// Whether the link holds.
    async fn state(&self, ctx: &Context<'_>) -> Result<LinkState> {
        Ok(LinkState::from(&self.0.link_end(ctx).await?))
    }

    /// Null unless the link holds.
    async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        self.0.labor(ctx).await
    }

    /// The Labor ID that the link remembers, also when it is broken.
    async fn remembered_labor_id(&self) -> Option<&str> {
        self.0
            .link
            .labor_id()
            .map(rules::LaborId::as_str)
            .filter(|id| !id.is_empty())
    }

    /// For a sign-up that awaits approval: labors with no User that have its email, or its name.
    async fn suggested_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        // Each field of a type is given room for the largest of its resolvers, and a page has hundreds of these.
        Box::pin(self.0.suggested_labors(ctx)).await
    }
}

/// Every condition that is given must hold.
#[derive(Default, InputObject)]
struct MappingFilter {
    /// In the database with this key.
    database: Option<String>,
    /// Of any of these Users, 1,000 at most.
    member_ids: Option<Vec<i64>>,
}

#[derive(Default)]
pub struct LinkQueries;

#[Object]
impl LinkQueries {
    /// Who is which Labor where, in the order of Member IDs and then database keys.
    async fn mappings(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<MappingFilter>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Option<Connection<UserContainer>>> {
        let (reader, filter) = (caller(ctx).link_reader()?, filter.unwrap_or_default());
        let filter = store::LinkFilter {
            approved_only: false,
            database: filter.database.map(Into::into),
            members: bounded(filter.member_ids, "filter.memberIds")?
                .map(|ids| ids.into_iter().map(MemberId).collect()),
        };
        let page = reader
            .link_page(filter, &paging(ctx, first, after)?)
            .await?;
        let items = [
            ctx.look_ahead().field("nodes"),
            ctx.look_ahead().field("edges").field("node"),
        ];
        if items
            .iter()
            .any(|item| item.field("resource").field("labor").exists())
        {
            scope(ctx)
                .preload_ends(page.items.iter().map(|(_, link)| link).collect())
                .await?;
        }
        Ok(Some(Connection(
            page.map(|link| UserContainer { link, user: None }),
        )))
    }
}
