//! Who may look like someone: among the rows that were loaded, and those that the rule has put.

use std::collections::{BTreeMap, BTreeSet};

use super::{Draft, Touched};
use crate::{
    DatabaseKey, Labor, LaborKey, Ruling,
    likeness::{Person, Roster},
};

/// The labors that the draft has created or renamed. They are filed only when someone is looked
/// for.
#[derive(Default)]
pub(super) struct Newcomers {
    rosters: BTreeMap<DatabaseKey, Roster>,
    filed: BTreeMap<LaborKey, Person>,
    /// How many of the draft's touches have been gone through.
    touches: usize,
}

impl Draft<'_> {
    /// As they are now, so not all need look like the person still.
    pub(crate) fn candidates(&self, database: &DatabaseKey, person: &Person) -> Ruling<Vec<Labor>> {
        let mut keys: BTreeSet<i64> = self
            .before
            .look_alikes(database, person)?
            .into_iter()
            .collect();
        let mut newcomers = self.newcomers.borrow_mut();
        self.file(&mut newcomers);
        if let Some(roster) = newcomers.rosters.get(database) {
            keys.extend(roster.find(person));
        }

        let labor = |pk| {
            self.labors.get(&LaborKey {
                database: database.clone(),
                pk,
            })
        };
        Ok(keys.into_iter().filter_map(labor).cloned().collect())
    }

    fn file(&self, newcomers: &mut Newcomers) {
        let person = |labor| Person::of(labor, &self.config.settings);
        for touched in self.touched.iter().skip(newcomers.touches) {
            let Touched::Labor(key) = touched else {
                continue;
            };
            let Some(now) = self.labors.get(key).map(person) else {
                continue;
            };
            let loaded = self.before.tables.labors.get(key).map(person);
            if loaded.as_ref() != Some(&now) && newcomers.filed.get(key) != Some(&now) {
                let roster = newcomers.rosters.entry(key.database.clone()).or_default();
                roster.add(key.pk, &now);
                newcomers.filed.insert(key.clone(), now);
            }
        }
        newcomers.touches = self.touched.len();
    }
}
