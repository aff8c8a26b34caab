//! A Labor, and the queries that find one.

use std::sync::Arc;

use async_graphql::{Context, ID, Object, SimpleObject};
use futures_util::future::join_all;
use rules::{DatabaseKey, ErrorCode, LaborId, LaborKey, Party};

use super::{
    lists::{LaborFilter, LaborOrder},
    user::User,
};
use crate::{
    Error, Result,
    graphql::{
        connection::{Connection, paging},
        context::{caller, scope},
        databases::Database,
        id::Id,
    },
};

#[derive(Clone)]
pub struct Labor(pub Arc<rules::Labor>);

impl Labor {
    pub async fn load(ctx: &Context<'_>, key: &LaborKey) -> Result<Option<Self>> {
        Ok(scope(ctx).labor(key).await?.map(Self))
    }

    /// Work that cannot be counted must never pass for none.
    async fn counted_work(&self, ctx: &Context<'_>) -> Result<Vec<WorkCount>> {
        let work = scope(ctx).work(self.0.key()).await?;
        let mut counts = Vec::new();
        for (table, rows) in work {
            let Some(rows) = rows else {
                let message = format!("LaborLink's role may not read the work in {table}.");
                return Err(Error::new(ErrorCode::Forbidden, message));
            };
            counts.push(WorkCount { table, rows });
        }
        Ok(counts)
    }

    /// Those that still exist, in databases that can be reached.
    pub async fn among(ctx: &Context<'_>, parties: &[Party]) -> Vec<Self> {
        let keys = parties.iter().filter_map(|party| match party {
            Party::Labor(key) => Some(key),
            Party::User(_) => None,
        });
        let loaded = join_all(keys.map(|key| Self::load(ctx, key))).await;
        loaded
            .into_iter()
            .filter_map(Result::ok)
            .flatten()
            .collect()
    }
}

impl From<rules::Labor> for Labor {
    fn from(labor: rules::Labor) -> Self {
        Self(Arc::new(labor))
    }
}

/// How much of a Labor's work is in one table.
#[derive(SimpleObject)]
struct WorkCount {
    /// As the database names it.
    table: String,
    /// The number of references to the Labor.
    rows: i64,
}

/// A table in which a Labor has work, or may have.
#[derive(SimpleObject)]
struct WorkTable {
    /// As the database names it.
    table: String,
    /// The number of references to the Labor. Null if LaborLink's role may not read them.
    rows: Option<i64>,
}

/// The record of a worker in one entity database.
#[Object]
impl Labor {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Labor(self.0.key()).into()
    }

    /// Where it is.
    async fn database(&self, ctx: &Context<'_>) -> Result<Database> {
        Database::load(ctx, &self.0.database)
    }

    /// Its key in the labor table.
    async fn labor_pk(&self) -> i64 {
        self.0.labor_pk
    }

    /// The ID that people know it by: text, and unique in its database whatever its case, unless a mapped table
    /// repeats it. Where no column is mapped, it is the key.
    async fn labor_id(&self) -> &str {
        self.0.labor_id.as_str()
    }

    /// A sign-in never changes it.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// What a first sign-in is matched by.
    async fn email(&self) -> Option<&str> {
        self.0.email.as_deref()
    }

    /// Free text.
    async fn phone(&self) -> Option<&str> {
        self.0.phone.as_deref()
    }

    /// Free text.
    async fn job_title(&self) -> Option<&str> {
        self.0.job_title.as_deref()
    }

    /// The trade, such as Electrician.
    async fn craft(&self) -> Option<&str> {
        self.0.craft.as_deref()
    }

    /// The site or shop that they work from.
    async fn repair_center(&self) -> Option<&str> {
        self.0.repair_center.as_deref()
    }

    /// An inactive Labor gives no access.
    async fn active(&self) -> bool {
        self.0.active
    }

    /// The column as it stands in the entity database.
    async fn user_guid(&self) -> Option<&str> {
        self.0.user_guid.as_deref()
    }

    /// The column as it stands in the entity database.
    async fn member_id(&self) -> Option<i64> {
        self.0.member_id
    }

    /// Whose it is, by the registration database.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        let holder = scope(ctx).holder(self.0.key()).await?;
        let holder = holder.filter(|(user, link)| link.holds(&user.record, &self.0));
        Ok(holder.map(|(user, _)| User::from(user)))
    }

    /// How many rows refer to it, by a foreign key or in one of the database's `workColumns`. It fails, naming
    /// the table, if LaborLink's role may not read one of them.
    async fn work_count(&self, ctx: &Context<'_>) -> Result<Option<i64>> {
        let counts = self.counted_work(ctx).await?;
        Ok(Some(counts.iter().map(|count| count.rows).sum()))
    }

    /// The same count, for each table.
    async fn work(&self, ctx: &Context<'_>) -> Result<Option<Vec<WorkCount>>> {
        self.counted_work(ctx).await.map(Some)
    }

    /// The same, with the tables that may not be read among them.
    async fn work_tables(&self, ctx: &Context<'_>) -> Result<Option<Vec<WorkTable>>> {
        let work = scope(ctx).work(self.0.key()).await?;
        let tables = work
            .into_iter()
            .map(|(table, rows)| WorkTable { table, rows });
        Ok(Some(tables.collect()))
    }
}

/// In alphabetical order, and 1,000 of each at most.
#[derive(SimpleObject)]
struct LabelsInUse {
    /// One spelling of each.
    crafts: Vec<String>,
    /// One spelling of each.
    repair_centers: Vec<String>,
}

#[derive(Default)]
pub struct LaborQueries;

#[Object]
impl LaborQueries {
    /// One Labor.
    async fn labor(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "In any letter case.")] labor_id: String,
    ) -> Result<Option<Labor>> {
        let reader = caller(ctx).reader()?;
        let database = DatabaseKey::from(database);
        let labor_id = LaborId::from(labor_id.trim());
        let labor = reader.labor_by_id(&database, &labor_id).await?;
        Ok(labor.map(Labor::from))
    }

    /// The crafts and repair centers that a database's labors have, to filter by.
    async fn labels_in_use(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<LabelsInUse>> {
        let reader = caller(ctx).reader()?;
        let [crafts, repair_centers] = reader.labels_in_use(&database.into()).await?;
        Ok(Some(LabelsInUse {
            crafts,
            repair_centers,
        }))
    }

    /// The labors of one database.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "Left out: all.")] filter: Option<LaborFilter>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
        #[graphql(desc = "Left out: by Labor ID.")] order_by: Option<LaborOrder>,
    ) -> Result<Option<Connection<Labor>>> {
        let reader = caller(ctx).link_reader()?;
        let database = DatabaseKey::from(database);
        let mut filter = filter.unwrap_or_default().checked()?;
        let mut paging = paging(ctx, first, after)?.skipping(skip)?;
        if let Some(order) = order_by {
            filter.order = order.field.into();
            paging.is_reversed = order.descending;
        }
        let page = reader.labor_page(&database, &filter, &paging).await?;
        Ok(Some(Connection(page.map(Labor::from))))
    }
}
