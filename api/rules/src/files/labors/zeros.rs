//! Noticing that a spreadsheet has made `417` of `00417`.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    DatabaseKey, Draft, Labor, LaborId, Ruling,
    files::{Row, Table},
};

/// For each database that has been looked at, its IDs that are not in the file, by their numbers.
#[derive(Default)]
pub(super) struct PaddedIds(BTreeMap<DatabaseKey, BTreeMap<String, LaborId>>);

impl PaddedIds {
    /// The ID on file that is this row's with zeros before it.
    pub fn find(
        &mut self,
        draft: &Draft,
        table: &Table,
        database: &DatabaseKey,
        prefix: Option<&str>,
        row: &Row,
    ) -> Ruling<Option<LaborId>> {
        let id = row.get("labor_id").unwrap_or_default();
        if without_zeros(id) != Some(id) {
            return Ok(None);
        }
        if !self.0.contains_key(database) {
            let padded = load(draft, table, database, prefix.unwrap_or_default())?;
            self.0.insert(database.clone(), padded);
        }
        Ok(self.0[database].get(id).cloned())
    }
}

fn load(
    draft: &Draft,
    table: &Table,
    database: &DatabaseKey,
    prefix: &str,
) -> Ruling<BTreeMap<String, LaborId>> {
    let in_file: BTreeSet<&str> = table
        .rows
        .iter()
        .filter_map(|row| row.get("labor_id"))
        .collect();
    let mut padded = BTreeMap::new();
    for Labor { labor_id, .. } in draft.all_labors(database)? {
        if let Some(number) = labor_id.as_str().strip_prefix(prefix)
            && let Some(short) = without_zeros(number)
            && !in_file.contains(number)
        {
            padded.insert(short.to_owned(), labor_id.clone());
        }
    }
    Ok(padded)
}

fn without_zeros(id: &str) -> Option<&str> {
    id.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| id.trim_start_matches('0'))
}
