use async_graphql::{Context, InputObject, MaybeUndefined, Object};
use rules::configure::DatabaseFields;

use super::{ChangeOptions, chosen, payload::DatabasePayload, set};
use crate::{
    Result,
    graphql::{context::caller, database::DatabasePurpose},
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
    /// A PostgreSQL URL. Left out: the SQLite file `entities/KEY.sqlite` in the data folder.
    #[graphql(secret)]
    url: Option<String>,
}

/// A field that is left out is kept.
#[derive(InputObject)]
struct UpdateDatabaseInput {
    /// What people call it.
    name: MaybeUndefined<String>,
    /// What it is for.
    purpose: MaybeUndefined<DatabasePurpose>,
    /// A PostgreSQL URL, or null for the SQLite file. No data is copied.
    #[graphql(secret)]
    url: MaybeUndefined<String>,
    /// Columns that hold a `labor_pk` without a foreign key, as `table.column`.
    work_columns: MaybeUndefined<Vec<String>>,
}

#[derive(Default)]
pub struct DatabaseMutations;

#[Object]
impl DatabaseMutations {
    /// Adds an entity database. A `labor` table that is there is adopted if it fits, and otherwise one is made.
    async fn add_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database.")] input: AddDatabaseInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let fields = DatabaseFields {
            name: set(input.name),
            purpose: set(input.purpose.into()),
            ..DatabaseFields::default()
        };
        Ok(Some(DatabasePayload(
            caller(ctx).admin()?.add_database(chosen(options), &input.key, fields, input.url).await?,
        )))
    }

    /// Edits an entity database.
    async fn update_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
        #[graphql(desc = "What to change.")] input: UpdateDatabaseInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<DatabasePayload>> {
        let fields = DatabaseFields {
            name: input.name.into(),
            purpose: input.purpose.map_value(Into::into).into(),
            work_columns: input.work_columns.into(),
            ..DatabaseFields::default()
        };
        let admin = caller(ctx).admin()?;
        Ok(Some(DatabasePayload(
            admin.update_database(chosen(options), &key.into(), fields, input.url.into()).await?,
        )))
    }
}
