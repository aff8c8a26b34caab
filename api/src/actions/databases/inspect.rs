//! Looking into a database, which need not have been added yet.

use rules::{Database, DatabaseKey, LaborTable, input::Field, setup::databases::DatabaseFields};

use super::{URL, at_url};
use crate::{
    Result,
    actions::{Actions, secrets::checked},
    store::{Candidate, Inspection},
};

/// What to inspect.
#[derive(Default)]
pub struct InspectionRequest {
    /// A database that is here, whose URL and settings stand for those that are left out. For a new
    /// one with no URL, it names the file.
    pub key: Option<DatabaseKey>,
    pub url: Option<String>,
    /// A table with no columns has them proposed.
    pub fields: DatabaseFields,
    pub role: Option<String>,
}

impl Actions {
    pub(crate) async fn inspect_database(&self, asked: InspectionRequest) -> Result<Inspection> {
        let InspectionRequest {
            key,
            url,
            mut fields,
            role,
        } = asked;
        let role = Field::new("role", "role").optional(role.as_deref())?;
        let url = checked(Some(url), URL)?.flatten();
        let key = key
            .map(|key| Field::new("database", "key").key(key.as_str()))
            .transpose()?
            .map(DatabaseKey::from);

        let stored = key
            .as_ref()
            .and_then(|key| self.store.config().databases.get(key).cloned());
        let location = match (&url, &key) {
            (None, Some(key)) if stored.is_some() => self.store.location_of(key)?,
            (None, Some(key)) => self.store.locate(key, None)?,
            (url, _) => {
                let url = url.as_deref().unwrap_or_default();
                self.store.locate_to_inspect(url).map_err(at_url)?
            }
        };
        if let Some(stored) = &stored {
            fields
                .work_columns
                .get_or_insert_with(|| Some(stored.work_columns.clone()));
            fields
                .copied_columns
                .get_or_insert_with(|| Some(stored.copied_columns.clone()));
        }
        let blank = || Database {
            name: "this database".to_owned(),
            ..Database::blank("inspected".into())
        };
        // A map that is still being written is looked at as far as it goes.
        let table = fields
            .table
            .take()
            .flatten()
            .map(LaborTable::tidied)
            .transpose()?;
        let mut database = fields.applied_to(stored.unwrap_or_else(blank))?;
        database.table = table.or(database.table).or(Some(LaborTable::default()));

        let Some(candidate) = Candidate::open(database, location, false).await? else {
            return Ok(Inspection::default());
        };
        let inspection = candidate.inspect(&fields, role.as_deref()).await;
        candidate.close().await;
        inspection
    }
}
