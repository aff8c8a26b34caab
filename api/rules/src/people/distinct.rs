//! Two labors that look alike, and need no merge.

use serde::{Deserialize, Serialize};

use crate::{DatabaseKey, Draft, Edit, Labor, LaborKey, MemberId, Question, Ruling, Sighting};

/// Two rows of one database, with who was in each: after a refresh they are other people.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    /// Where both are.
    pub database: DatabaseKey,
    /// The lower key first.
    pub labors: [Sighting; 2],
}

/// A step that notes a pair as distinct, or forgets that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Distinction {
    /// Which two.
    pub pair: Pair,
    /// Whether they are noted afterwards.
    pub is_distinct: bool,
}

impl Pair {
    /// Without their GUIDs: a relink makes neither someone else.
    pub(crate) fn of(a: &Labor, b: &Labor) -> Self {
        let mut labors = [a, b].map(|labor| Sighting {
            guid: None,
            ..Sighting::of(labor)
        });
        labors.sort_by_key(|labor| labor.pk);
        Self {
            database: a.database.clone(),
            labors,
        }
    }

    /// Of its two rows.
    pub fn keys(&self) -> [LaborKey; 2] {
        self.labors.each_ref().map(|labor| LaborKey {
            database: self.database.clone(),
            pk: labor.pk,
        })
    }
}

pub(crate) fn load(draft: &Draft, database: &DatabaseKey) -> Ruling {
    draft
        .before
        .need(&Question::DistinctPairs(database.clone()))
}

/// Before this draft.
pub(crate) fn is_noted(draft: &Draft, pair: &Pair) -> Ruling<bool> {
    load(draft, &pair.database)?;
    let noted = draft.before.distinct_pairs.get(&pair.keys());
    Ok(noted.is_some_and(|noted| {
        noted
            .labors
            .iter()
            .zip(&pair.labors)
            .all(|(then, now)| then.is(now))
    }))
}

/// Whether the labors of two Users are, in any database.
pub(crate) fn are_noted(draft: &Draft, a: MemberId, b: MemberId) -> Ruling<bool> {
    for link in draft.links_of(a)? {
        if let Some(other) = draft.labor_of(b, &link.database)?
            && let Some(own) = draft.linked_labor(&link)?
            && is_noted(draft, &Pair::of(&own, &other))?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Does nothing if it is so already.
pub(crate) fn set(draft: &mut Draft, pair: Pair, is_distinct: bool) -> Ruling {
    if is_noted(draft, &pair)? != is_distinct {
        draft.push(Edit::Distinct(Box::new(Distinction { pair, is_distinct })));
    }
    Ok(())
}
