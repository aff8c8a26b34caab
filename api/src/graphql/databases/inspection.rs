//! Looking at a maintenance system's database, before and after it is connected.

use async_graphql::{Context, InputObject, Object, SimpleObject};
use rules::{health::survey, setup::databases::DatabaseFields};

use super::table_map::{CopiedColumn, DatabaseRights, LaborField, LaborTable, all};
use crate::{
    Result,
    actions::Inspecting,
    graphql::{
        context::caller,
        history::plan::{Notice, notices},
    },
    store,
};

/// What a database holds, and what it takes to use it.
#[derive(SimpleObject)]
struct Inspection {
    /// The map that was given, or else the best guess. Null if no table looks like one of labors.
    proposal: Option<LaborTable>,
    /// What stands in the way, and then what limits the use.
    problems: Vec<Notice>,
    /// Whether it can be added as it is now.
    ready: bool,
    /// What the database's owner runs, once, to allow these rights and no more. Blank until the map fits.
    script: String,
    /// Every table and view.
    tables: Vec<InspectedTable>,
    /// The columns of the labor table.
    columns: Vec<InspectedColumn>,
    /// Twenty rows as the map reads them, once the role may.
    sample: Vec<SampleLabor>,
    /// The columns that refer to labors, by a foreign key or because they are listed.
    references: Vec<InspectedReference>,
    /// A guess, from their names, at what to list besides.
    suggested: SuggestedWork,
}

/// A table or a view.
#[derive(SimpleObject)]
struct InspectedTable {
    /// Null on SQLite.
    schema: Option<String>,
    /// As the database spells it.
    name: String,
    /// Their names, in order.
    columns: Vec<String>,
}

/// A column of the labor table.
#[derive(SimpleObject)]
struct InspectedColumn {
    /// As the database spells it.
    name: String,
    /// As it was declared.
    declared_type: String,
    /// Whether it refuses NULL.
    not_null: bool,
    /// Why it is never copied from a template. Null if it can be.
    never_copied: Option<String>,
    /// Whether it is copied when `templateColumns` is left out.
    copied_by_default: bool,
}

/// A row, as it would be read.
#[derive(SimpleObject)]
struct SampleLabor {
    /// The key, as text.
    key: String,
    /// The key too, where no column is mapped.
    labor_id: String,
    /// As "First Last".
    name: String,
    /// Null if it is blank or not mapped, as are the rest.
    email: Option<String>,
    /// Free text.
    phone: Option<String>,
    /// Text, or a lookup's label.
    job_title: Option<String>,
    /// Text, or a lookup's label.
    craft: Option<String>,
    /// Text, or a lookup's label.
    repair_center: Option<String>,
    /// True where no column is mapped.
    active: bool,
    /// As it stands.
    user_guid: Option<String>,
    /// As text.
    member_id: Option<String>,
}

/// A column that refers to labors.
#[derive(SimpleObject)]
struct InspectedReference {
    /// As `table.column`.
    name: String,
    /// KEY or LABOR_ID.
    holds: LaborField,
    /// False if it is listed in `notWork`.
    is_work: bool,
    /// The other columns of its table.
    beside: Vec<String>,
}

/// What seems to be work, and what does not.
#[derive(SimpleObject)]
struct SuggestedWork {
    /// Columns with no foreign key that are named like the key.
    work_columns: Vec<String>,
    /// Columns that are named like the Labor's ID or name.
    copied_columns: Vec<CopiedColumn>,
    /// Columns that are named like an audit trail.
    not_work: Vec<String>,
}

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

impl From<store::Inspection> for Inspection {
    fn from(found: store::Inspection) -> Self {
        let table = |(schema, name, columns)| InspectedTable {
            schema,
            name,
            columns,
        };
        let store::WorkSettings {
            work_columns,
            copied_columns,
            not_work,
        } = found.suggested;
        Self {
            proposal: found.map.map(LaborTable::from),
            ready: found.blocking.is_empty(),
            problems: notices(&[found.blocking, found.advice].concat()),
            script: found.script,
            tables: found.tables.into_iter().map(table).collect(),
            columns: all(found.columns),
            sample: all(found.sample),
            references: all(found.work),
            suggested: SuggestedWork {
                work_columns,
                copied_columns: all(copied_columns),
                not_work,
            },
        }
    }
}

impl From<store::ColumnFacts> for InspectedColumn {
    fn from(column: store::ColumnFacts) -> Self {
        Self {
            name: column.name,
            declared_type: column.declared,
            not_null: column.not_null,
            never_copied: column.against_copying,
            copied_by_default: column.is_copied_by_default,
        }
    }
}

impl From<store::WorkFacts> for InspectedReference {
    fn from(
        store::WorkFacts {
            name,
            holds_labor_id,
            is_work,
            beside,
        }: store::WorkFacts,
    ) -> Self {
        Self {
            name,
            holds: if holds_labor_id {
                LaborField::LaborId
            } else {
                LaborField::Key
            },
            is_work,
            beside,
        }
    }
}

impl From<rules::Labor> for SampleLabor {
    fn from(labor: rules::Labor) -> Self {
        Self {
            key: labor.labor_pk.to_string(),
            labor_id: labor.labor_id.to_string(),
            name: labor.name,
            email: labor.email,
            phone: labor.phone,
            job_title: labor.job_title,
            craft: labor.craft,
            repair_center: labor.repair_center,
            active: labor.active,
            user_guid: labor.user_guid,
            member_id: labor.member_id.map(|member| member.to_string()),
        }
    }
}

#[derive(Default)]
pub struct InspectionQueries;

#[Object]
impl InspectionQueries {
    /// Looks at a database, and writes nothing: with WRITE it tries one insert, and rolls that back.
    #[expect(clippy::too_many_arguments, reason = "they are the field's")]
    async fn inspect_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            secret,
            desc = "A PostgreSQL URL. It may be blank if `database` is given."
        )]
        url: String,
        #[graphql(desc = "Left out, it is proposed. With no columns, those are.")] table: Option<
            LaborTable,
        >,
        #[graphql(desc = "Left out: the database's own, or WRITE.")] rights: Option<DatabaseRights>,
        #[graphql(desc = "The database user that the script grants to. Left out: the URL's.")] role: Option<
            String,
        >,
        #[graphql(
            desc = "The key of a database that is here, or of the file `entities/KEY.sqlite`."
        )]
        database: Option<String>,
        #[graphql(desc = "What is work, beyond foreign keys.")] work: Option<WorkInput>,
    ) -> Result<Option<Inspection>> {
        let mut fields = DatabaseFields {
            table: table.map(|table| Some(table.into())),
            rights: rights.map(|rights| Some(rights.into())),
            ..DatabaseFields::default()
        };
        if let Some(WorkInput {
            work_columns,
            copied_columns,
            not_work,
        }) = work
        {
            fields.work_columns = work_columns.map(Some);
            fields.copied_columns = copied_columns.map(all).map(Some);
            fields.not_work = not_work.map(Some);
        }
        let asked = Inspecting {
            key: database.map(Into::into),
            url: Some(url),
            fields,
            role,
        };
        Ok(Some(
            Box::pin(caller(ctx).admin()?.inspect_database(asked))
                .await?
                .into(),
        ))
    }

    /// Tries each operation that the database's rights allow, in transactions that are rolled back.
    async fn verify_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
    ) -> Result<Option<Vec<DatabaseCheck>>> {
        let checks = Box::pin(caller(ctx).admin()?.verify_database(&key.into()))
            .await?
            .into_iter();
        let check = |store::Check {
                         operation,
                         passed,
                         message,
                     }| DatabaseCheck {
            operation,
            passed,
            message,
        };
        Ok(Some(checks.map(check).collect()))
    }

    /// Reads every Labor of a database, and counts what will get in the way of sign-ins.
    async fn survey_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
    ) -> Result<Option<Survey>> {
        let key = key.into();
        let (found, _) = caller(ctx)
            .support()?
            .ask(|draft| survey::survey(draft, &key))
            .await?;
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
        let mut table = caller(ctx).reader()?.table_facts(&database.into()).await?;
        let choice = |field: rules::LaborField| LaborChoice {
            field: field.into(),
            labels: table.labels.remove(&field),
            inherited: table.inherited.remove(&field),
        };
        let choices = rules::LaborField::DETAILS.map(choice).into_iter();
        Ok(Some(
            choices
                .filter(|choice| choice.labels.is_some() || choice.inherited.is_some())
                .collect(),
        ))
    }
}
