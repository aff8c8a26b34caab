//! A change that is pending, to look at and to abandon on the Health page.

use std::{path::Path, time::Duration};

use rules::{ErrorCode, setup::databases::DatabaseFields};
use sea_orm::ConnectionTrait;

use super::workforce;
use crate::{
    Result,
    access::Admin,
    actions::{Import, Options, Source},
};

const KEY: &str = "west";
const HIRES: &str =
    "labor_id,name,craft\nW-101,Imani Mwangi,Welder\nW-102,Pavel Novak,Millwright\n";

/// The west plant's own system holds its database's lock, until the import that waits for it is
/// abandoned.
pub async fn build(admin: &Admin, folder: &Path) -> Result {
    let fields = DatabaseFields {
        name: Some(Some("West plant".to_owned())),
        ..DatabaseFields::default()
    };
    admin
        .add_database(Options::default(), KEY, fields, None)
        .await?;

    let their_system = workforce::connect(&folder.join(format!("entities/{KEY}.sqlite"))).await?;
    their_system.execute_unprepared("BEGIN IMMEDIATE").await?;
    let import = Import::Labors(vec![KEY.into()], Default::default());
    let file = Source::Bytes(HIRES.into());
    let imported = admin
        .import(Options::default(), import, file, Vec::new())
        .await;
    if let Err(error) = imported
        && error.code() != ErrorCode::DatabaseUnavailable
    {
        return Err(error);
    }

    let admin = admin.clone();
    tokio::spawn(async move {
        while is_still_waiting(&admin).await {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        their_system.close().await
    });
    Ok(())
}

async fn is_still_waiting(admin: &Admin) -> bool {
    let pending = admin.pending_changes().await;
    pending.is_ok_and(|all| all.iter().all(|change| change.abandoned_by.is_none()))
}
