//! A file as one change: Labors, Users, or a remap of logins.

use cynic::{QueryFragment, QueryVariables};

use super::reading::{ColumnChoice, Reading, RowProblems};
use crate::api::{
    Id, Notice, Pending,
    history::{ChangeBrief, ChangeOptions, Plan},
    mutate, schema,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
#[cynic(graphql_type = "ImportPayload")]
pub struct Import {
    pub plan: Option<Plan>,
    pub change: Option<ChangeBrief>,
    pub created: i32,
    pub updated: i32,
    pub unchanged: i32,
    #[arguments(first: 500)]
    pub problems: RowProblems,
    #[arguments(first: 500)]
    pub skipped: RowProblems,
    pub warnings: Vec<Notice>,
    pub reading: Reading,
}

impl Import {
    /// The warning that a sync has to be confirmed.
    pub fn brake(&self) -> Option<&Notice> {
        self.warnings
            .first()
            .filter(|warning| warning.code == "BRAKE")
    }
}

#[derive(QueryVariables)]
struct ImportLaborsVariables {
    prefix: Option<String>,
    create_only: bool,
    databases: Vec<String>,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ImportLaborsVariables")]
struct ImportLabors {
    #[arguments(
        databases: $databases,
        laborIdPrefix: $prefix,
        createOnly: $create_only,
        upload: $upload,
        columns: $columns,
        options: $options
    )]
    import_labors: Option<Import>,
}

pub fn import_labors(
    databases: Vec<String>,
    prefix: Option<String>,
    create_only: bool,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = ImportLaborsVariables {
        databases,
        prefix,
        create_only,
        upload,
        columns,
        options,
    };
    mutate(variables, |data: ImportLabors| data.import_labors)
}

#[derive(QueryVariables)]
struct ImportUsersVariables {
    prefix: Option<String>,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "ImportUsersVariables")]
struct ImportUsers {
    #[arguments(laborIdPrefix: $prefix, upload: $upload, columns: $columns, options: $options)]
    import_users: Option<Import>,
}

pub fn import_users(
    prefix: Option<String>,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = ImportUsersVariables {
        prefix,
        upload,
        columns,
        options,
    };
    mutate(variables, |data: ImportUsers| data.import_users)
}

#[derive(QueryVariables)]
struct RemapLoginsVariables {
    from: String,
    to: String,
    merge_duplicates: bool,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Mutation", variables = "RemapLoginsVariables")]
struct RemapLogins {
    #[arguments(
        from: $from,
        to: $to,
        mergeDuplicates: $merge_duplicates,
        upload: $upload,
        columns: $columns,
        options: $options
    )]
    remap_logins: Option<Import>,
}

pub fn remap_logins(
    from: String,
    to: String,
    merge_duplicates: bool,
    upload: Id,
    columns: Option<Vec<ColumnChoice>>,
    options: ChangeOptions,
) -> Pending<Import> {
    let variables = RemapLoginsVariables {
        from,
        to,
        merge_duplicates,
        upload,
        columns,
        options,
    };
    mutate(variables, |data: RemapLogins| data.remap_logins)
}
