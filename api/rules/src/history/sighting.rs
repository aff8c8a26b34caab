//! Who was in a row at some time. A key alone is no proof: after `test` is refreshed, key 17 is
//! someone else.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Edit, Labor, LaborId, LaborKey, Link, Plan};

/// Who was in a row at some time: enough to tell later whether it is still the same person.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Sighting {
    /// The row's key in its labor table.
    pub pk: i64,
    /// As [`Labor::proving_id`] had it.
    pub labor_id: LaborId,
    /// None if the row had none, or was seen only through a link.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guid: Option<Uuid>,
}

impl Sighting {
    /// Who is in this Labor's row, in this state of it.
    pub fn of(labor: &Labor) -> Self {
        Self {
            pk: labor.labor_pk,
            labor_id: labor.proving_id(),
            guid: labor.guid(),
        }
    }

    fn through(link: &Link) -> Option<(LaborKey, Self)> {
        let key = link.labor_key()?;
        let sighting = Self {
            pk: key.pk,
            labor_id: link.labor_id()?.clone(),
            guid: None,
        };
        Some((key, sighting))
    }

    /// Whether both are of one person in one row: by the GUID where both have one, and otherwise by
    /// the Labor ID.
    pub fn is(&self, other: &Self) -> bool {
        if self.pk != other.pk {
            return false;
        }
        match (self.guid, other.guid) {
            (Some(own), Some(theirs)) => own == theirs,
            _ => self.labor_id.matches(&other.labor_id),
        }
    }

    /// Of the changes to one row, those that were made to the Labor who is in it now. They come
    /// newest first, as [`Plan::sightings`] has them, so each new ID or User leads back to the one
    /// before.
    pub fn history<T>(now: &Labor, changes: impl IntoIterator<Item = (T, Vec<Self>)>) -> Vec<T> {
        let mut known = vec![Self::of(now)];
        let mut own = Vec::new();
        for (change, sightings) in changes {
            let is_own = sightings
                .first()
                .is_none_or(|left| known.iter().any(|sighting| sighting.is(left)));
            if is_own {
                known.extend(sightings);
                own.push(change);
            }
        }
        own
    }
}

impl Plan {
    /// Gives, for a row that it involves: who it left there, and then who it found there.
    pub fn sightings(&self) -> impl Fn(&LaborKey) -> Option<Vec<Sighting>> + Send {
        let mut edited = BTreeMap::new();
        for edit in self.edits() {
            if let Edit::Labor(diff) = edit
                && let Some(labor) = diff.states().next()
            {
                edited.insert(labor.key(), diff);
            }
        }

        let mut referred_to = BTreeMap::<LaborKey, Vec<Sighting>>::new();
        for step in &self.steps {
            let ends: Vec<(LaborKey, Sighting)> = match &step.edit {
                Edit::Link(diff) => diff.states().rev().filter_map(Sighting::through).collect(),
                Edit::Work(moved) => [moved.from.clone(), moved.to.clone()]
                    .into_iter()
                    .zip(step.ends.clone())
                    .collect(),
                Edit::Distinct(edit) => edit
                    .pair
                    .keys()
                    .into_iter()
                    .zip(edit.pair.labors.clone())
                    .collect(),
                _ => continue,
            };
            for (key, sighting) in ends {
                if !edited.contains_key(&key) {
                    referred_to.entry(key).or_default().push(sighting);
                }
            }
        }
        move |key| match edited.get(key) {
            Some(diff) => Some(diff.states().rev().map(Sighting::of).collect()),
            None => referred_to.get(key).cloned(),
        }
    }
}
