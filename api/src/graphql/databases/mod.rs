//! Entity databases.

pub mod inspection;
pub mod mutations;
pub mod table_map;

use std::sync::Arc;

use async_graphql::{Context, Enum, ID, Object, SimpleObject};
use rules::DatabaseKey;

use self::table_map::{CopiedColumn, DatabaseRights, LaborField, LaborTable, convert_all};
use super::{context::caller, id::Id, people::lists::LaborFilter};
use crate::{
    Result,
    store::{EngineKind, Paging},
};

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
    /// A server, by its URL or connection string. Its table is always mapped.
    SqlServer,
}

/// What a database's rights and table allow LaborLink to do with labors.
#[derive(SimpleObject)]
struct DatabaseAllows {
    /// Create, edit and merge them.
    editing: bool,
    /// Deactivate and reactivate them.
    deactivating: bool,
    /// Delete them, which is never so in a mapped table.
    deleting: bool,
}

pub struct Database(pub Arc<rules::Database>);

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
        let reader = caller(ctx).reader()?;
        let engine = match reader.engine(&self.0.key)? {
            EngineKind::Sqlite => DatabaseEngine::Sqlite,
            EngineKind::Postgres => DatabaseEngine::Postgresql,
            EngineKind::SqlServer => DatabaseEngine::SqlServer,
        };
        Ok(Some(engine))
    }

    /// Whether it is the empty one that a new installation starts with, and another is there for real work. It can then
    /// be removed.
    async fn unused_default(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let reader = caller(ctx).reader()?;
        Box::pin(reader.is_unused_default(&self.0.key))
            .await
            .map(Some)
    }

    /// Whether it answers now.
    async fn reachable(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let reader = caller(ctx).reader()?;
        let is_reachable = Box::pin(reader.is_reachable(&self.0.key)).await?;
        Ok(Some(is_reachable))
    }

    /// What LaborLink may do there.
    async fn rights(&self) -> DatabaseRights {
        self.0.rights.into()
    }

    /// What comes of that, and of its table.
    async fn allows(&self) -> DatabaseAllows {
        let database = &self.0;
        DatabaseAllows {
            editing: database.may_edit(),
            deactivating: database.may_deactivate(),
            deleting: database.may_delete(),
        }
    }

    /// Whether its labors are in the maintenance system's own table.
    async fn mapped(&self) -> bool {
        self.0.is_mapped()
    }

    /// The fields that its table has a column for. Any other is null on its labors.
    async fn labor_fields(&self) -> Vec<LaborField> {
        rules::LaborField::ALL
            .into_iter()
            .filter(|field| self.0.has(*field))
            .map(LaborField::from)
            .collect()
    }

    /// Its table map. Null for LaborLink's own table. It takes the role Support.
    async fn table(&self, ctx: &Context<'_>) -> Result<Option<LaborTable>> {
        caller(ctx).support()?;
        Ok(self.0.table.clone().map(LaborTable::from))
    }

    /// Columns beside its work columns that a merge rewrites too.
    async fn copied_columns(&self, ctx: &Context<'_>) -> Result<Option<Vec<CopiedColumn>>> {
        caller(ctx).reader()?;
        Ok(Some(convert_all(self.0.copied_columns.clone())))
    }

    /// Columns that refer to a Labor and never move, as `table.column`.
    async fn not_work(&self, ctx: &Context<'_>) -> Result<Option<&[String]>> {
        caller(ctx).reader()?;
        Ok(Some(self.0.not_work.as_slice()))
    }

    /// Columns that hold a Labor's key or ID without a foreign key, as `table.column`.
    async fn work_columns(&self, ctx: &Context<'_>) -> Result<Option<&[String]>> {
        caller(ctx).reader()?;
        Ok(Some(self.0.work_columns.as_slice()))
    }

    /// Whether it has a sign-up key.
    async fn open_for_sign_up(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        let reader = caller(ctx).reader()?;
        let is_open = Box::pin(reader.is_open_for_sign_up(&self.0.key)).await?;
        Ok(Some(is_open))
    }

    /// How many Users have it, by the registration database alone.
    async fn link_count(&self, ctx: &Context<'_>) -> Result<Option<u64>> {
        let reader = caller(ctx).reader()?;
        Box::pin(reader.link_count(&self.0.key)).await.map(Some)
    }

    /// How many labors it has.
    async fn labor_count(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<LaborFilter>,
    ) -> Result<Option<u64>> {
        let reader = caller(ctx).reader()?;
        let filter = filter.unwrap_or_default().checked()?;
        let count_only = Paging::count_only();
        let page = Box::pin(reader.labor_page(&self.0.key, &filter, &count_only)).await?;
        Ok(Some(page.total))
    }
}

#[derive(Default)]
pub struct DatabaseQueries;

#[Object]
impl DatabaseQueries {
    /// Every entity database, production first.
    async fn databases(&self, ctx: &Context<'_>) -> Result<Option<Vec<Database>>> {
        let databases = caller(ctx).reader()?.databases();
        Ok(Some(
            databases.into_iter().map(Arc::new).map(Database).collect(),
        ))
    }
}
