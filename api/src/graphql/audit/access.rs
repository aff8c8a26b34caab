//! Who had access to a database at some moment.

use async_graphql::{Context, Enum, InputObject, Object, SimpleObject};
use rules::history::access::{self, CAVEAT};

use crate::{
    Result,
    graphql::{
        connection::{Connection, Edge, PageInfo, paging},
        context::{caller, scope},
        history::change::Change,
        people::user::User,
    },
    store::{Position, Time},
};

pub struct Access(access::Access);

/// An active User, within their time, whose link was not suspended and whose Labor was active.
#[Object]
impl Access {
    /// The User's number.
    async fn member_id(&self) -> i64 {
        self.0.user.member_id.0
    }

    /// The User's, as it was then.
    async fn name(&self) -> &str {
        &self.0.user.name
    }

    /// The User's, as it was then.
    async fn email(&self) -> Option<&str> {
        self.0.user.email.as_deref()
    }

    /// As they are now. Null if an undo has deleted them since.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        User::load(ctx, self.0.user.member_id).await
    }

    /// Their Labor's, as it was then.
    async fn labor_id(&self) -> &str {
        self.0.labor_id.as_str()
    }

    /// When `grantedBy` took effect.
    async fn since(&self) -> Time {
        self.0.granted_by.at
    }

    /// The change that last gave them access with this Labor, or gave it back.
    async fn granted_by(&self, ctx: &Context<'_>) -> Result<Option<Change>> {
        let change = scope(ctx).change(self.0.granted_by.change).await?;
        Ok(change.map(Change))
    }
}

struct AccessConnection(Connection<Access>);

/// One page of those who had access.
#[Object]
impl AccessConnection {
    /// The items on this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<Vec<&Access>> {
        self.0.nodes(ctx).await
    }

    /// The same items, with their cursors.
    async fn edges(&self, ctx: &Context<'_>) -> Result<Vec<Edge<'_, Access>>> {
        self.0.edges(ctx).await
    }

    /// How to get the next page.
    async fn page_info(&self) -> PageInfo {
        PageInfo::of(&self.0.0)
    }

    /// The number of items on all pages.
    async fn total_count(&self) -> u64 {
        self.0.0.total
    }

    /// What the report cannot know, in a sentence to show with it.
    async fn caveat(&self) -> &str {
        CAVEAT
    }
}

/// The order of those who had access.
#[derive(InputObject)]
struct AccessOrder {
    /// What it goes by.
    field: AccessOrderField,
    /// From the last to the first.
    #[graphql(default)]
    descending: bool,
}

/// What those who had access can be sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
enum AccessOrderField {
    /// Their number.
    MemberId,
    /// As it was then.
    Name,
    /// As it was then.
    LaborId,
    /// When they got it.
    Since,
}

impl AccessOrderField {
    fn position(self, access: &access::Access) -> Position {
        let key = access.user.member_id.0;
        match self {
            Self::MemberId => Position::of_key(key),
            Self::Name => Position::of_text(Some(&access.user.name), key),
            Self::LaborId => Position::of_exact(access.labor_id.folded(), key),
            Self::Since => Position::of_time(Some(access.granted_by.at), key),
        }
    }
}

/// A database that only the history and the reports still know.
#[derive(SimpleObject)]
pub struct RemovedDatabase {
    /// What `accessAt` and `signIns` know it by.
    key: String,
    /// As it was when it was removed.
    name: String,
}

#[derive(Default)]
pub struct AccessQueries;

#[Object]
impl AccessQueries {
    /// Who had access to a database at some moment. It follows from the history, and cannot know what plain SQL did.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn access_at(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key, also if it has been removed since.")]
        database: String,
        #[graphql(desc = "The moment.")] at: Time,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
        #[graphql(desc = "Left out: by Member ID.")] order_by: Option<AccessOrder>,
    ) -> Result<Option<AccessConnection>> {
        let support = caller(ctx).support()?;
        let paging = paging(ctx, first, after)?.skipping(skip)?;
        let all = support.access_at(&database.into(), at).await?;
        let page = match order_by {
            Some(AccessOrder { field, descending }) => {
                let placed = all.into_iter().map(|own| (field.position(&own), own));
                paging
                    .reversed(descending)
                    .sorted(field, placed.collect())?
            }
            None => paging.slice(all)?,
        };
        let page = page.map(Access);
        Ok(Some(AccessConnection(Connection(page))))
    }

    /// The databases that were removed, and whose key no other has now.
    async fn removed_databases(&self, ctx: &Context<'_>) -> Result<Option<Vec<RemovedDatabase>>> {
        let removed = caller(ctx).support()?.removed_databases().await?;
        let shown = |database: rules::Database| RemovedDatabase {
            key: database.key.to_string(),
            name: database.name,
        };
        Ok(Some(removed.into_iter().map(shown).collect()))
    }

    /// The same as CSV.
    async fn export_access(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key, also if it has been removed since.")]
        database: String,
        #[graphql(desc = "The moment.")] at: Time,
    ) -> Result<Option<String>> {
        let support = caller(ctx).support()?;
        support.export_access(&database.into(), at).await.map(Some)
    }
}
