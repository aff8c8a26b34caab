//! Adding and editing entity databases.

use async_graphql::{ComplexObject, Context, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{DatabaseKey, setup::databases::DatabaseFields};

use super::{
    Database, DatabasePurpose,
    table_map::{CopiedColumn, DatabaseRights, LaborTable, convert_all},
};
use crate::{
    Result,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen, set},
            payload::ChangePayload,
        },
    },
    journal::Applied,
};

/// An entity database to add.
#[derive(InputObject)]
struct AddDatabaseInput {
    /// Lower-case letters, digits, `-` and `_`. It never changes.
    key: String,
    /// What people call it.
    name: String,
    /// What it is for.
    #[graphql(default_with = "DatabasePurpose::Production")]
    purpose: DatabasePurpose,
    /// A PostgreSQL URL, or with `table` a SQL Server URL or connection string. Left out: the SQLite file
    /// `entities/KEY.sqlite` in the data folder.
    #[graphql(secret)]
    url: Option<String>,
    /// The maintenance system's own table, which is used as it is. Left out: LaborLink's own `labor` table.
    table: Option<LaborTable>,
    /// WRITE if left out.
    rights: Option<DatabaseRights>,
    /// As in `UpdateDatabaseInput`.
    work_columns: Option<Vec<String>>,
    /// As in `UpdateDatabaseInput`.
    copied_columns: Option<Vec<CopiedColumn>>,
    /// As in `UpdateDatabaseInput`.
    not_work: Option<Vec<String>>,
}

/// A field that is left out is kept.
#[derive(InputObject)]
struct UpdateDatabaseInput {
    /// What people call it.
    name: MaybeUndefined<String>,
    /// What it is for.
    purpose: MaybeUndefined<DatabasePurpose>,
    /// A URL as for `addDatabase`, or null for the SQLite file. No data is copied.
    #[graphql(secret)]
    url: MaybeUndefined<String>,
    /// As `table.column`: those with no foreign key that hold a Labor's key, or as text its Labor ID.
    work_columns: MaybeUndefined<Vec<String>>,
    /// The whole map, or null for LaborLink's own `labor` table.
    table: MaybeUndefined<LaborTable>,
    /// What LaborLink may do there.
    rights: MaybeUndefined<DatabaseRights>,
    /// Columns beside work columns that a merge rewrites too.
    copied_columns: MaybeUndefined<Vec<CopiedColumn>>,
    /// As `table.column`: those that refer to a Labor and never move, such as who last edited a row.
    not_work: MaybeUndefined<Vec<String>>,
}

#[derive(Default)]
pub struct DatabaseMutations;

#[Object]
impl DatabaseMutations {
    /// Adds an entity database. With a `table`, nothing is made there, and the role must have the rights
    /// already. Without one, a `labor` table that is there is adopted if it fits, and otherwise one is made.
    async fn add_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database.")] input: AddDatabaseInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let admin = caller(ctx).admin()?;
        let fields = DatabaseFields {
            name: set(input.name),
            purpose: set(input.purpose.into()),
            table: Some(input.table.map(Into::into)),
            rights: input.rights.map(|rights| Some(rights.into())),
            work_columns: Some(input.work_columns),
            copied_columns: Some(input.copied_columns.map(convert_all)),
            not_work: Some(input.not_work),
            ..DatabaseFields::default()
        };
        let applied = admin
            .add_database(chosen(options), &input.key, fields, input.url)
            .await?;
        Ok(Some(applied.into()))
    }

    /// Edits an entity database. With a new URL or map, the plan warns of the links that would break.
    async fn update_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
        #[graphql(desc = "What to change.")] input: UpdateDatabaseInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let admin = caller(ctx).admin()?;
        let key = DatabaseKey::from(key);
        let fields = DatabaseFields {
            name: input.name.into(),
            purpose: input.purpose.map_value(Into::into).into(),
            work_columns: input.work_columns.into(),
            table: input.table.map_value(Into::into).into(),
            rights: input.rights.map_value(Into::into).into(),
            copied_columns: input.copied_columns.map_value(convert_all).into(),
            not_work: input.not_work.into(),
            ..DatabaseFields::default()
        };
        let applied = admin
            .update_database(chosen(options), &key, fields, input.url.into())
            .await?;
        Ok(Some(applied.into()))
    }
}

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct DatabasePayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
    #[graphql(skip)]
    key: DatabaseKey,
}

#[ComplexObject]
impl DatabasePayload {
    /// As it stands now. Null in a dry run that would add it.
    async fn database(&self, ctx: &Context<'_>) -> Result<Option<Database>> {
        let records = caller(ctx).records()?;
        Ok(records.database(&self.key).ok().map(Database))
    }
}

impl From<Applied<DatabaseKey>> for DatabasePayload {
    fn from(applied: Applied<DatabaseKey>) -> Self {
        Self {
            outcome: ChangePayload::of(&applied),
            key: applied.answer,
        }
    }
}
