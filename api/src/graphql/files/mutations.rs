//! Imports.

use async_graphql::{Context, ID, InputObject, Object};
use rules::{
    DatabaseKey,
    files::{Tally, confirm::Confirmation, labors::ImportOptions},
};

use super::{ColumnChoice, Reading, RowProblem, choices};
use crate::{
    Result,
    actions::{Import, Imported, Source},
    graphql::{
        connection::{Connection, bounded},
        context::caller,
        history::{
            change::Change,
            options::{ChangeOptions, chosen},
            plan::{Notice, Plan, notices},
        },
        id,
    },
    journal::Applied,
};

pub struct ImportPayload(Imported<Applied<Tally>>);

impl ImportPayload {
    fn tally(&self) -> &Tally {
        &self.0.outcome.answer
    }
}

/// For work on many people that reads no file.
impl From<Applied<Tally>> for ImportPayload {
    fn from(applied: Applied<Tally>) -> Self {
        Self(Imported {
            outcome: applied,
            columns: Vec::new(),
            fields: Vec::new(),
        })
    }
}

/// What a file did, or in a dry run would do. With any problem, nothing is written and the counts are 0.
#[Object]
impl ImportPayload {
    /// Null if there is a problem.
    async fn plan(&self) -> Option<Plan> {
        if !self.tally().problems.is_empty() {
            return None;
        }
        Some(Plan::Decided(self.0.outcome.plan.clone()))
    }

    /// Null in a dry run, with a problem, and when there was nothing to do.
    async fn change(&self) -> Option<Change> {
        self.0.outcome.change.clone().map(Change)
    }

    /// New records. A Labor counts once in each database.
    async fn created(&self) -> usize {
        self.tally().created
    }

    /// Records that change. In a remap, the people who are remapped.
    async fn updated(&self) -> usize {
        self.tally().updated
    }

    /// Records that are as the file has them already.
    async fn unchanged(&self) -> usize {
        self.tally().unchanged
    }

    /// All that is wrong, in the order of the rows.
    async fn problems(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RowProblem>> {
        RowProblem::page(ctx, &self.tally().problems, first, after)
    }

    /// What is left out, and is no problem: in a remap, rows with no login and logins with no row.
    async fn skipped(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RowProblem>> {
        RowProblem::page(ctx, &self.tally().skipped, first, after)
    }

    /// The plan's warnings, also when there is a problem and so no plan.
    async fn warnings(&self) -> Vec<Notice> {
        notices(&self.0.outcome.plan.warnings)
    }

    /// How the file was understood.
    async fn reading(&self) -> Reading {
        Reading::from(&self.0)
    }
}

pub async fn import_upload(
    ctx: &Context<'_>,
    import: Import,
    upload: ID,
    columns: Option<Vec<ColumnChoice>>,
    options: Option<ChangeOptions>,
) -> Result<Option<ImportPayload>> {
    let admin = caller(ctx).admin()?;
    let source = Source::Upload(upload.0);
    let imported = admin
        .import(chosen(options), import, source, choices(columns))
        .await?;
    Ok(Some(ImportPayload(imported)))
}

/// The person in one row of a rehearsed file has this Labor.
#[derive(InputObject)]
struct MatchInput {
    /// As the spreadsheet numbers it.
    row: usize,
    /// Their other databases follow by the access rules.
    labor: ID,
}

#[derive(Default)]
pub struct FileMutations;

#[Object]
impl FileMutations {
    /// Creates and updates labors from a file, as one change. A blank cell keeps what is there.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn import_labors(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The databases' keys.")] databases: Vec<String>,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
        #[graphql(desc = "Corrections to how its headers \
                          are understood.")]
        columns: Option<Vec<ColumnChoice>>,
        #[graphql(desc = "Put before each Labor ID in the file.")] labor_id_prefix: Option<String>,
        #[graphql(
            default = false,
            desc = "Leave out each row that would change a Labor on file."
        )]
        create_only: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let databases = databases.into_iter().map(Into::into).collect();
        let import = Import::Labors(
            databases,
            ImportOptions {
                labor_id_prefix,
                create_only,
            },
        );
        import_upload(ctx, import, upload, columns, options).await
    }

    /// Creates and updates Users with their logins and links, keeping Member IDs and GUIDs. It grants no role.
    /// A file of only emails and statuses offboards its leavers.
    async fn import_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
        #[graphql(desc = "Corrections to how its headers \
                          are understood.")]
        columns: Option<Vec<ColumnChoice>>,
        #[graphql(desc = "Put before each Labor ID in the file.")] labor_id_prefix: Option<String>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        import_upload(
            ctx,
            Import::Users { labor_id_prefix },
            upload,
            columns,
            options,
        )
        .await
    }

    /// Attaches logins ahead of the first sign-in, as one change. Each Labor gets a new User (`created`), or its User
    /// gains the login (`updated`). No one loses a Labor by it.
    async fn confirm_matches(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(desc = "The file that was rehearsed.")] upload: ID,
        #[graphql(desc = "As in the rehearsal.")] columns: Option<Vec<ColumnChoice>>,
        #[graphql(desc = "Whose Labor is which, 1,000 at most.")] matches: Vec<MatchInput>,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        caller(ctx).admin()?;
        let confirmation = |given: MatchInput| {
            Ok(Confirmation {
                row: given.row,
                labor: id::labor(&given.labor, "matches")?,
            })
        };
        let matches = bounded(Some(matches), "matches")?
            .into_iter()
            .flatten()
            .map(confirmation)
            .collect::<Result<_>>()?;
        import_upload(
            ctx,
            Import::Matches(provider.into(), matches),
            upload,
            columns,
            options,
        )
        .await
    }

    /// Gives each User found by an old subject the new login too.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn remap_logins(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The old provider's key.")] from: String,
        #[graphql(desc = "The new provider's key.")] to: String,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
        #[graphql(desc = "Corrections to how its headers \
                          are understood.")]
        columns: Option<Vec<ColumnChoice>>,
        #[graphql(
            default = false,
            desc = "Merge the duplicate of anyone who signed in too early into their original."
        )]
        merge_duplicates: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let import = Import::Remap {
            from: from.into(),
            to: to.into(),
            merge_duplicates,
        };
        import_upload(ctx, import, upload, columns, options).await
    }

    /// Brings over the maintenance system's own users: each row of a mapped table that has a GUID or a Member ID
    /// gets a User with them (`created`), or is linked to the User who has its GUID (`updated`).
    async fn adopt_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let database = DatabaseKey::from(database);
        let applied = admin.adopt_users(chosen(options), &database).await?;
        Ok(Some(applied.into()))
    }
}
