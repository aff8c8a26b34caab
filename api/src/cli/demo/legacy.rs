//! The training system, which had a database of its own before LaborLink came.

use std::path::Path;

use rules::{Purpose, Rights, setup::databases::DatabaseFields};

use super::workforce::run_sql;
use crate::{
    Error, Result,
    access::Admin,
    actions::{InspectionRequest, Options},
};

pub const KEY: &str = "training";
const TEMPLATE_KEY: i64 = 1;

/// As an administrator would: takes the proposal, names a template, and has the script run.
pub async fn connect(admin: &Admin, file: &Path) -> Result {
    run_sql(file, include_str!("legacy.sql")).await?;
    let inspect = |fields| {
        admin.inspect_database(InspectionRequest {
            key: Some(KEY.into()),
            fields,
            ..InspectionRequest::default()
        })
    };
    let proposed = inspect(DatabaseFields::default()).await?;
    let mut table = proposed
        .map
        .ok_or_else(|| Error::internal("the demo's table was not found"))?;

    table.template_key = Some(TEMPLATE_KEY);

    let fields = DatabaseFields {
        name: Some(Some("Training".to_owned())),
        purpose: Some(Some(Purpose::Training)),
        table: Some(Some(table)),
        rights: Some(Some(Rights::Write)),
        copied_columns: Some(Some(proposed.suggested.copied_columns)),
        not_work: Some(Some(proposed.suggested.not_work)),
        ..DatabaseFields::default()
    };
    let script = inspect(fields.clone()).await?.script;
    run_sql(file, &script).await?;
    admin
        .add_database(Options::default(), KEY, fields, None)
        .await?;
    Ok(())
}

/// Two trainers become users of that system, to be brought over. Last, so that the other people's
/// Member IDs start at 1.
pub async fn add_own_users(file: &Path) -> Result {
    let update = |member: u32, id: &str| {
        let guid = uuid::Uuid::new_v4().braced().to_string().to_uppercase();
        format!("UPDATE Labor SET UserGUID = '{guid}', MemberID = {member} WHERE LaborID = '{id}';")
    };
    run_sql(file, &[update(201, "T-01"), update(202, "T-02")].concat()).await
}
