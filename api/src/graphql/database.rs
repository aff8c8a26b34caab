use async_graphql::{Context, Enum, ID, Object};
use rules::DatabaseKey;

use super::{context::caller, id::Id, labor::LaborFilter};
use crate::{Result, store::Paging};

/// What a database is for. A refusal in production refuses the whole sign-in, and elsewhere skips the database.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Purpose")]
pub enum DatabasePurpose {
    /// Real work.
    Production,
    /// Trying things out.
    Test,
    /// Teaching.
    Training,
}

/// What a database runs on.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum DatabaseEngine {
    /// A file in the data folder.
    Sqlite,
    /// A server, by its URL.
    Postgresql,
}

pub struct Database(pub rules::Database);

impl Database {
    pub fn load(ctx: &Context<'_>, key: &DatabaseKey) -> Result<Self> {
        caller(ctx).records()?.database(key).map(Self)
    }
}

/// An entity database: one installation of the maintenance system, with its own labors.
#[Object]
impl Database {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Database(self.0.key.clone()).into()
    }

    /// What programs call it, such as `prod`. It never changes.
    async fn key(&self) -> &str {
        self.0.key.as_str()
    }

    /// What people call it.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// What it is for.
    async fn purpose(&self) -> DatabasePurpose {
        self.0.purpose.into()
    }

    /// What it runs on. Its URL is never returned.
    async fn engine(&self, ctx: &Context<'_>) -> Result<Option<DatabaseEngine>> {
        let postgres = caller(ctx).reader()?.is_postgres(&self.0.key)?;
        Ok(Some(if postgres { DatabaseEngine::Postgresql } else { DatabaseEngine::Sqlite }))
    }

    /// Whether it answers now.
    async fn reachable(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Box::pin(caller(ctx).reader()?.is_reachable(&self.0.key)).await.map(Some)
    }

    /// Columns that hold a `labor_pk` without a foreign key, as `table.column`.
    async fn work_columns(&self, ctx: &Context<'_>) -> Result<Option<&[String]>> {
        caller(ctx).reader().map(|_| Some(self.0.work_columns.as_slice()))
    }

    /// Whether it has a sign-up key.
    async fn open_for_sign_up(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Box::pin(caller(ctx).reader()?.is_open_for_sign_up(&self.0.key)).await.map(Some)
    }

    /// How many labors it has.
    async fn labor_count(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<LaborFilter>,
    ) -> Result<Option<u64>> {
        let (reader, counting) = (caller(ctx).reader()?, Paging { count: true, ..Paging::first(0) });
        let filter = filter.unwrap_or_default().checked()?;
        Ok(Some(Box::pin(reader.labor_page(&self.0.key, &filter, &counting)).await?.total))
    }
}

#[derive(Default)]
pub struct DatabaseQueries;

#[Object]
impl DatabaseQueries {
    /// Every entity database, production first.
    async fn databases(&self, ctx: &Context<'_>) -> Result<Option<Vec<Database>>> {
        Ok(Some(caller(ctx).reader()?.databases().into_iter().map(Database).collect()))
    }
}
