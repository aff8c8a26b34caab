//! A link, which the schema has as a container with its resource, and lists as `mappings`.

use async_graphql::{Context, Enum, ID, InputObject, Object};
use rules::{DatabaseKey, LaborId, Link, MemberId, likeness::Person, people::look_alikes};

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

/// How many labors are suggested by email, and how many by name.
const MAX_SUGGESTIONS: usize = 3;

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
        let links = scope(ctx).links(member).await?;
        let link = links.into_iter().find(|link| link.database == *database);
        Ok(link.map(|link| Self { link, user: None }))
    }

    async fn owner(&self, ctx: &Context<'_>) -> Result<User> {
        match &self.user {
            Some(user) => Ok(user.clone()),
            None => User::referred_to(ctx, self.link.member_id).await,
        }
    }

    async fn link_end(&self, ctx: &Context<'_>) -> Result<LinkEnd> {
        let user = self.owner(ctx).await?;
        Ok(scope(ctx).link_end(&user.0.record, &self.link).await)
    }

    async fn suggested_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        let support = caller(ctx).support()?;
        if !self.link.is_awaiting() {
            return Ok(None);
        }

        let user = self.owner(ctx).await?;
        let by_email = store::LaborFilter {
            email: Some(user.0.record.email.clone().unwrap_or_default()),
            linked: Some(false),
            ..Default::default()
        };
        let by_name = store::LaborFilter {
            search: Some(user.0.record.name.clone()),
            linked: Some(false),
            ..Default::default()
        };

        let database = &self.link.database;
        let paging = store::Paging::first(MAX_SUGGESTIONS);
        let mut found: Vec<rules::Labor> = Vec::new();
        for filter in [by_email, by_name] {
            let page = support.labor_page(database, &filter, &paging).await?;
            let mut labors = page.into_items();
            labors.retain(|labor| !found.contains(labor));
            found.extend(labors);
        }

        let person = Person {
            name: Some(user.0.record.name.clone()),
            email: user.0.record.email.clone(),
            phone: None,
        };
        let (alike, _) = support
            .ask(|draft| look_alikes::without_a_user(draft, database, &person))
            .await?;
        for labor in alike {
            if !found.contains(&labor) {
                found.push(labor);
            }
        }
        Ok(Some(found.into_iter().map(Labor::from).collect()))
    }

    pub async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        match self.link_end(ctx).await? {
            LinkEnd::Labor(labor) | LinkEnd::Suspended(labor) => Ok(Some(Labor(labor))),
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
    /// They have lost the group that gave the database. The Labor stays theirs, and gives no access.
    Suspended,
}

impl From<&LinkEnd> for LinkState {
    fn from(end: &LinkEnd) -> Self {
        match end {
            LinkEnd::Labor(_) => Self::Linked,
            LinkEnd::Suspended(_) => Self::Suspended,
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

    /// Whether a person gave the database, so that no group takes it away.
    async fn by_hand(&self) -> bool {
        self.0.link.is_by_hand
    }

    /// Null unless the link holds. One that is suspended still does.
    async fn labor(&self, ctx: &Context<'_>) -> Result<Option<Labor>> {
        self.0.labor(ctx).await
    }

    /// The Labor ID that the link remembers, also when it is broken.
    async fn remembered_labor_id(&self) -> Option<&str> {
        let labor_id = self.0.link.labor_id().map(LaborId::as_str);
        labor_id.filter(|id| !id.is_empty())
    }

    /// For a sign-up that awaits approval: labors with no User that have its email, or its name.
    async fn suggested_labors(&self, ctx: &Context<'_>) -> Result<Option<Vec<Labor>>> {
        // Each field of a type is given room for the largest of its resolvers, and a page has
        // hundreds of these.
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

impl MappingFilter {
    fn checked(self) -> Result<store::LinkFilter> {
        let member_ids = bounded(self.member_ids, "filter.memberIds")?;
        Ok(store::LinkFilter {
            approved_only: false,
            database: self.database.map(Into::into),
            members: member_ids.map(|ids| ids.into_iter().map(MemberId).collect()),
        })
    }
}

/// Whether the query goes on from a page of links to their labors.
fn selects_labors(ctx: &Context<'_>) -> bool {
    let items = [
        ctx.look_ahead().field("nodes"),
        ctx.look_ahead().field("edges").field("node"),
    ];
    items
        .iter()
        .any(|item| item.field("resource").field("labor").exists())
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
        let reader = caller(ctx).link_reader()?;
        let filter = filter.unwrap_or_default().checked()?;
        let paging = paging(ctx, first, after)?;
        let page = reader.link_page(filter, &paging).await?;

        if selects_labors(ctx) {
            let links: Vec<&Link> = page.items.iter().map(|(_, link)| link).collect();
            scope(ctx).preload_ends(links).await?;
        }
        let page = page.map(|link| UserContainer { link, user: None });
        Ok(Some(Connection(page)))
    }
}
