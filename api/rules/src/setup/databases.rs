//! Adding and editing entity databases.

use super::{KEY, name, taken};
use crate::{
    Database, DatabaseKey, Draft, Edit, Kind, LaborTable, Problem, Purpose, Rights, Ruling,
    SecretName,
    input::{Field, Patch, patch, patch_required},
    model::table_map::CopiedColumn,
};

#[derive(Clone, Debug, Default)]
pub struct DatabaseFields {
    pub name: Patch<String>,
    pub purpose: Patch<Purpose>,
    pub work_columns: Patch<Vec<String>>,
    pub table: Patch<LaborTable>,
    pub rights: Patch<Rights>,
    pub copied_columns: Patch<Vec<CopiedColumn>>,
    pub not_work: Patch<Vec<String>>,
    /// Whether a new URL travels beside the plan.
    pub sets_url: bool,
}

impl DatabaseFields {
    /// The database with these fields, checked.
    pub fn over(&self, mut database: Database) -> Result<Database, Problem> {
        patch(&mut database.name, &self.name, name)?;
        patch_required(
            &mut database.purpose,
            &self.purpose,
            Field("input.purpose", "purpose"),
        )?;
        patch_required(
            &mut database.rights,
            &self.rights,
            Field("input.rights", "rights"),
        )?;
        if let Some(table) = &self.table {
            database.table = table.as_ref().map(LaborTable::checked).transpose()?;
        }
        for (target, given, field) in [
            (
                &mut database.work_columns,
                &self.work_columns,
                Field("input.workColumns", "work column"),
            ),
            (
                &mut database.not_work,
                &self.not_work,
                Field("input.notWork", "column"),
            ),
        ] {
            if let Some(columns) = given {
                *target = sorted(columns.iter().flatten().map(|text| field.required(text)))?;
            }
        }
        if let Some(columns) = &self.copied_columns {
            database.copied_columns = sorted(columns.iter().flatten().map(CopiedColumn::checked))?;
        }
        Ok(database)
    }
}

/// Each once.
fn sorted<T: Ord>(items: impl Iterator<Item = Result<T, Problem>>) -> Result<Vec<T>, Problem> {
    Ok(items
        .collect::<Result<std::collections::BTreeSet<T>, _>>()?
        .into_iter()
        .collect())
}

pub fn add_database(draft: &mut Draft, key: &str, fields: &DatabaseFields) -> Ruling<DatabaseKey> {
    let key = DatabaseKey::from(KEY.key(key)?);
    if draft.config.databases.contains_key(&key) {
        return Err(taken("database", key.as_str()).into());
    }
    draft
        .config
        .databases
        .insert(key.clone(), Database::blank(key.clone()));
    update_database(draft, &key, fields)?;
    draft.summarize(
        Kind::AddDatabase,
        format!("Add the database {}", draft.config.database_name(&key)),
    );
    Ok(key)
}

pub fn update_database(
    draft: &mut Draft,
    key: &DatabaseKey,
    fields: &DatabaseFields,
) -> Ruling<DatabaseKey> {
    let database = fields.over(
        draft
            .config
            .database(key)
            .map_err(|problem| problem.at("key"))?
            .clone(),
    )?;
    if fields.sets_url {
        draft.push(Edit::Secret(SecretName::DatabaseUrl(key.clone())));
    }
    draft.summarize(
        Kind::UpdateDatabase,
        format!("Edit the database {}", database.name),
    );
    draft.config.databases.insert(key.clone(), database);
    Ok(key.clone())
}
