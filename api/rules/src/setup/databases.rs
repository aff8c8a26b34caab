//! Adding and editing entity databases.

use std::collections::BTreeSet;

use super::{KEY, checked_name, key_is_taken};
use crate::{
    Database, DatabaseKey, Draft, Edit, Kind, LaborTable, Problem, Purpose, Rights, Ruling,
    SecretName,
    input::{Field, Patch, patch, patch_required},
    model::table_map::CopiedColumn,
    planning::describe::with_changes,
};

/// A new entity database or an edit of one, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct DatabaseFields {
    /// What people call it. Cannot be cleared.
    pub name: Patch<String>,
    /// Production, for a new one that is given none.
    pub purpose: Patch<Purpose>,
    /// As `table.column`: those that hold a Labor's key or ID without a foreign key.
    pub work_columns: Patch<Vec<String>>,
    /// The whole map. Cleared, the labors are in LaborLink's own `labor` table.
    pub table: Patch<LaborTable>,
    /// What LaborLink may do there. For a new one that is given none, it may write.
    pub rights: Patch<Rights>,
    /// Columns beside work columns that a merge rewrites too.
    pub copied_columns: Patch<Vec<CopiedColumn>>,
    /// As `table.column`: those that refer to a Labor and never move.
    pub not_work: Patch<Vec<String>>,
    /// Whether a new URL travels beside the plan.
    pub sets_url: bool,
}

impl DatabaseFields {
    /// The database with these fields, checked.
    pub fn applied_to(&self, mut database: Database) -> Result<Database, Problem> {
        patch(&mut database.name, &self.name, checked_name)?;
        let purpose = Field::new("input.purpose", "purpose");
        patch_required(&mut database.purpose, &self.purpose, purpose)?;
        let rights = Field::new("input.rights", "rights");
        patch_required(&mut database.rights, &self.rights, rights)?;
        if let Some(table) = &self.table {
            database.table = table.as_ref().map(LaborTable::checked).transpose()?;
        }
        if let Some(columns) = &self.work_columns {
            let field = Field::new("input.workColumns", "work column");
            database.work_columns =
                sorted(columns.iter().flatten().map(|text| field.required(text)))?;
        }
        if let Some(columns) = &self.not_work {
            let field = Field::new("input.notWork", "column");
            database.not_work = sorted(columns.iter().flatten().map(|text| field.required(text)))?;
        }
        if let Some(columns) = &self.copied_columns {
            database.copied_columns = sorted(columns.iter().flatten().map(CopiedColumn::checked))?;
        }
        Ok(database)
    }
}

/// Each once.
fn sorted<T: Ord>(items: impl Iterator<Item = Result<T, Problem>>) -> Result<Vec<T>, Problem> {
    let items = items.collect::<Result<BTreeSet<T>, _>>()?;
    Ok(items.into_iter().collect())
}

/// Refuses a key that is taken, or is not plain enough for a URL.
pub fn add_database(draft: &mut Draft, key: &str, fields: &DatabaseFields) -> Ruling<DatabaseKey> {
    let key = DatabaseKey::from(KEY.key(key)?);
    if draft.config.databases.contains_key(&key) {
        return Err(key_is_taken("database", key.as_str()).into());
    }
    let blank = Database::blank(key.clone());
    draft.config.databases.insert(key.clone(), blank);
    update_database(draft, &key, fields)?;
    let summary = format!("Add the database {}", draft.config.database_name(&key));
    draft.summarize(Kind::AddDatabase, summary);
    Ok(key)
}

/// Checks only the fields themselves, not whether the database can be reached or fits its map.
pub fn update_database(
    draft: &mut Draft,
    key: &DatabaseKey,
    fields: &DatabaseFields,
) -> Ruling<DatabaseKey> {
    let old = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("key"))?;
    let database = fields.applied_to(old.clone())?;
    let summary = format!("Edit the database {}", database.name);
    let summary = with_changes(&summary, old, &database);
    if fields.sets_url {
        draft.push(Edit::Secret(SecretName::DatabaseUrl(key.clone())));
    }
    draft.summarize(Kind::UpdateDatabase, summary);
    draft.config.databases.insert(key.clone(), database);
    Ok(key.clone())
}
