//! Looking at a maintenance system's database, before and after it is connected.

mod report;

use async_graphql::{Context, InputObject, Object, SimpleObject};
use rules::{DatabaseKey, Draft, health::survey, setup::databases::DatabaseFields};

use self::report::Inspection;
use super::table_map::{CopiedColumn, DatabaseRights, LaborField, LaborTable, convert_all};
use crate::{Result, actions::InspectionRequest, graphql::context::caller, store};

/// What the script is to allow besides. A list that is left out is the database's own, or the suggested one.
#[derive(InputObject)]
struct WorkInput {
    /// As in `UpdateDatabaseInput`.
    work_columns: Option<Vec<String>>,
    /// As in `UpdateDatabaseInput`.
    copied_columns: Option<Vec<CopiedColumn>>,
    /// As in `UpdateDatabaseInput`. Left out for a new database, nothing is excluded.
    not_work: Option<Vec<String>>,
}

/// One operation that was tried, and rolled back.
#[derive(SimpleObject)]
struct DatabaseCheck {
    /// Such as "Create a Labor".
    operation: String,
    /// Null if there was no row to try it on.
    passed: Option<bool>,
    /// Why not, if it did not pass.
    message: Option<String>,
}

impl From<store::Check> for DatabaseCheck {
    fn from(check: store::Check) -> Self {
        Self {
            operation: check.operation,
            passed: check.passed,
            message: check.message,
        }
    }
}

/// What a database holds that gets in the way of sign-ins. Each figure counts labors.
#[derive(SimpleObject)]
struct Survey {
    /// All of them.
    all: usize,
    /// Those that are active.
    active: usize,
    /// Active, with no email.
    without_email: usize,
    /// Active, with the email of another that is.
    sharing_an_email: usize,
    /// With the Labor ID of another.
    repeating_an_id: usize,
    /// With the GUID or Member ID of one of the system's own users, and no User here. See `adoptUsers`.
    to_bring_over: usize,
}

/// What a new or edited Labor can have in one field.
#[derive(SimpleObject)]
struct LaborChoice {
    /// Which field.
    field: LaborField,
    /// The labels of its lookup table. Null for free text.
    labels: Option<Vec<String>>,
    /// What a new Labor gets if it is left blank.
    inherited: Option<String>,
}

#[derive(Default)]
pub struct InspectionQueries;

#[Object]
impl InspectionQueries {
    /// Looks at a database, and writes nothing: with WRITE it tries one insert, and rolls that back.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn inspect_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            secret,
            desc = "A PostgreSQL or SQL Server URL, or an ADO.NET connection string. \
                    It may be blank if `database` is given."
        )]
        url: String,
        #[graphql(desc = "Left out, it is proposed. \
                          With no columns, those are.")]
        table: Option<LaborTable>,
        #[graphql(desc = "Left out: the database's own, or WRITE.")] rights: Option<DatabaseRights>,
        #[graphql(desc = "The database user that the script grants to. \
                          Left out: the URL's.")]
        role: Option<String>,
        #[graphql(
            desc = "The key of a database that is here, or of the file `entities/KEY.sqlite`."
        )]
        database: Option<String>,
        #[graphql(desc = "What is work, beyond foreign keys.")] work: Option<WorkInput>,
    ) -> Result<Option<Inspection>> {
        let admin = caller(ctx).admin()?;
        let mut fields = DatabaseFields {
            table: table.map(|table| Some(table.into())),
            rights: rights.map(|rights| Some(rights.into())),
            ..DatabaseFields::default()
        };
        if let Some(work) = work {
            fields.work_columns = work.work_columns.map(Some);
            fields.copied_columns = work.copied_columns.map(convert_all).map(Some);
            fields.not_work = work.not_work.map(Some);
        }

        let request = InspectionRequest {
            key: database.map(Into::into),
            url: Some(url),
            fields,
            role,
        };
        let inspection = Box::pin(admin.inspect_database(request)).await?;
        Ok(Some(inspection.into()))
    }

    /// Tries each operation that the database's rights allow, in transactions that are rolled back.
    async fn verify_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
    ) -> Result<Option<Vec<DatabaseCheck>>> {
        let admin = caller(ctx).admin()?;
        let key = DatabaseKey::from(key);
        let checks = Box::pin(admin.verify_database(&key)).await?;
        Ok(Some(convert_all(checks)))
    }

    /// Reads every Labor of a database, and counts what will get in the way of sign-ins.
    async fn survey_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
    ) -> Result<Option<Survey>> {
        let support = caller(ctx).support()?;
        let key = DatabaseKey::from(key);
        let rule = |draft: &mut Draft| survey::survey(draft, &key);
        let (found, _) = support.ask(rule).await?;
        Ok(Some(Survey {
            all: found.labors,
            active: found.active,
            without_email: found.without_email,
            sharing_an_email: found.sharing_an_email,
            repeating_an_id: found.repeating_an_id,
            to_bring_over: found.to_bring_over,
        }))
    }

    /// The lists that a database's crafts and repair centers are picked from, and what a new Labor inherits.
    async fn labor_choices(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
    ) -> Result<Option<Vec<LaborChoice>>> {
        let reader = caller(ctx).reader()?;
        let database = DatabaseKey::from(database);
        let mut table = reader.table_facts(&database).await?;

        let mut choices = Vec::new();
        for field in rules::LaborField::DETAILS {
            let labels = table.labels.remove(&field);
            let inherited = table.inherited.remove(&field);
            if labels.is_some() || inherited.is_some() {
                choices.push(LaborChoice {
                    field: field.into(),
                    labels,
                    inherited,
                });
            }
        }
        Ok(Some(choices))
    }
}
