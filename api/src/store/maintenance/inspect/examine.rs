//! Holding a mapped database to its settings: its tables, its rights and its rows.

use std::sync::Arc;

use rules::Database;

use super::{own_tables, rights, verify};
use crate::store::location::{Location, Protection};
use crate::store::maintenance::{
    EntityDb,
    engine::{Engine, EngineResult, Layout, ListedTable, Table},
    maintenance_connection,
    mismatch::Mismatch,
    resolve,
    work::{self, Sources},
};

/// What stands between a map and its use.
#[derive(Default)]
pub struct Examination {
    pub table: Option<Table>,
    pub layout: Option<Arc<Layout>>,
    pub sources: Sources,
    pub blocking: Vec<Mismatch>,
    pub advice: Vec<Mismatch>,
}

pub async fn examine(entity: &EntityDb, engine: &dyn Engine) -> EngineResult<Examination> {
    let database = entity.database();
    let resolved = resolve::resolve(engine, database).await?;
    let table = resolved.table;
    let mut blocking = resolved.mismatches;
    if table.is_none() {
        let tables = engine.tables().await?;
        blocking = with_namesakes(blocking, database, &tables);
    }
    let Some(layout) = resolved.layout.map(Arc::new) else {
        return Ok(Examination {
            table,
            blocking,
            ..Examination::default()
        });
    };

    let mut sources = work::sources(engine, &layout, database).await?;
    blocking.append(&mut sources.mismatches);
    blocking.extend(rights::lacking(engine, &layout, database).await?);
    if rights::may_read(&layout) {
        blocking.extend(verify::check_rows(engine, &layout).await?);
    }

    let mut advice = rights::barred_work(&sources, database);
    if blocking.is_empty() && database.may_edit() {
        advice.extend(verify::check_creating(entity).await);
    }
    if database.may_edit() {
        advice.extend(maintenance_connection::new_rows_without_access(&layout));
    }
    advice.extend(exposure(&entity.shared.location));
    Ok(Examination {
        table,
        layout: Some(layout),
        sources,
        blocking,
        advice,
    })
}

/// A connection string that was written for another program may give up more than its reader knows.
fn exposure(location: &Location) -> Option<Mismatch> {
    let Location::SqlServer(address) = location else {
        return None;
    };
    let message = match address.protection {
        Protection::Verified => return None,
        Protection::Unverified => {
            "With TrustServerCertificate=True the certificate is not checked, so another machine \
             on the network could pose as the server."
        }
        Protection::LoginOnly => {
            "With Encrypt=False, names and emails cross the network as plain text, unless the \
             server insists on TLS."
        }
    };
    Some(Mismatch::new("UNPROTECTED", "input.url", message))
}

/// Says where a missing table may be instead.
pub fn with_namesakes(
    mut mismatches: Vec<Mismatch>,
    database: &Database,
    tables: &[ListedTable],
) -> Vec<Mismatch> {
    let namesakes = own_tables::namesakes(tables, &database.map().name);
    if !namesakes.is_empty()
        && let Some(missing) = mismatches.first_mut()
    {
        let hint = format!(" There is {}.", rules::list(namesakes));
        missing.message.push_str(&hint);
    }
    mismatches
}
