//! Files in and out.

pub mod mutations;
pub mod rehearsal;

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};
use rules::{
    DatabaseKey,
    files::{Column, RowNote},
};

use super::{
    connection::{Connection, paging},
    context::caller,
    people::lists::{LaborFilter, UserFilter},
};
use crate::{Result, actions::Imported};

/// Something to say of a row, of a cell, or of the whole file.
#[derive(SimpleObject)]
pub struct RowProblem {
    /// As the spreadsheet numbers it.
    row: Option<usize>,
    /// By its header.
    column: Option<String>,
    /// The cause, and what to do.
    message: String,
}

impl RowProblem {
    pub fn page(
        ctx: &Context<'_>,
        notes: &[RowNote],
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<Self>> {
        let page = paging(ctx, first, after)?.slice(notes.iter().collect())?;
        Ok(Connection(page.map(|note| Self {
            row: note.row,
            column: note.column.clone(),
            message: note.message.clone(),
        })))
    }
}

/// How a file's columns were understood.
#[derive(SimpleObject)]
pub struct Reading {
    /// In the file's order.
    columns: Vec<FileColumn>,
    /// What a column of this kind of file can be.
    available_fields: Vec<&'static str>,
}

/// One column of a file.
#[derive(SimpleObject)]
struct FileColumn {
    /// As it stands in the file.
    header: String,
    /// Null if the column is not used.
    field: Option<&'static str>,
    /// Its first value.
    sample: Option<String>,
}

impl From<&Column> for FileColumn {
    fn from(column: &Column) -> Self {
        Self {
            header: column.header.clone(),
            field: column.field,
            sample: column.sample.clone(),
        }
    }
}

impl<T> From<&Imported<T>> for Reading {
    fn from(imported: &Imported<T>) -> Self {
        Self {
            columns: imported.columns.iter().map(FileColumn::from).collect(),
            available_fields: imported.fields.clone(),
        }
    }
}

/// Says what one column is, in place of what its header suggests.
#[derive(InputObject)]
pub struct ColumnChoice {
    /// Its position, counted from 1, or its header.
    column: String,
    /// One of `availableFields`. Null: do not use it.
    field: Option<String>,
}

pub fn choices(columns: Option<Vec<ColumnChoice>>) -> Vec<sheets::Choice> {
    columns
        .into_iter()
        .flatten()
        .map(|ColumnChoice { column, field }| sheets::Choice { column, field })
        .collect()
}

/// How far the work on an upload has come.
#[derive(SimpleObject)]
struct Progress {
    /// What is being done, in words.
    stage: String,
    /// Rows or steps, within this stage.
    done: usize,
    /// Null where it is not known beforehand.
    total: Option<usize>,
}

#[derive(Default)]
pub struct FileQueries;

#[Object]
impl FileQueries {
    /// Labors as CSV, in the order of their Labor IDs. It imports again unchanged.
    async fn export_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "Left out: all.")] filter: Option<LaborFilter>,
    ) -> Result<Option<String>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let filter = filter.unwrap_or_default().checked()?;
        let csv = admin.export_labors(&database, &filter).await?;
        Ok(Some(csv))
    }

    /// Who is who, as CSV: a row for each of a User's databases and logins. It imports again unchanged.
    async fn export_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: everyone.")] filter: Option<UserFilter>,
    ) -> Result<Option<String>> {
        let admin = caller(ctx).admin()?;
        let filter = filter.unwrap_or_default().checked()?;
        let csv = admin.export_users(&filter).await?;
        Ok(Some(csv))
    }

    /// Null unless the instance that answers is working on this upload now.
    async fn progress(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
    ) -> Result<Option<Progress>> {
        let stage = caller(ctx).admin()?.progress_of(&upload);
        Ok(stage.map(|stage| Progress {
            stage: stage.name,
            done: stage.done,
            total: stage.total,
        }))
    }
}
