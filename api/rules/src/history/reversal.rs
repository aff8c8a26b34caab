//! Taking back one database's part of a change that is not to be.
//!
//! Time has passed since it was written, and the maintenance system has had the rows. So only what
//! is still as LaborLink left it goes back, and a new Labor that is in use is kept, with no User.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{
    Database, Diff, Edit, Labor, Sighting, Spelling,
    people::withdrawal::{Withdrawal, cleared},
    planning::fields,
};

/// The rows that the change touched, as they are now, by their keys.
pub type Rows = BTreeMap<i64, Labor>;

/// A row that still has something of a change that was not made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Leftover {
    /// As it was left.
    pub labor: Labor,
    /// Whether the change created it.
    pub is_new: bool,
    /// The summary of the change's plan.
    pub summary: String,
}

/// What the edits do to labors.
pub(crate) fn diffs<'a>(edits: &[&'a Edit]) -> Vec<&'a Diff<Labor>> {
    edits
        .iter()
        .filter_map(|edit| match edit {
            Edit::Labor(diff) => Some(diff),
            _ => None,
        })
        .collect()
}

/// The keys of the labors that the edits create, change or delete.
pub fn keys(edits: &[&Edit]) -> Vec<i64> {
    diffs(edits)
        .into_iter()
        .filter_map(|diff| diff.states().last())
        .map(|labor| labor.labor_pk)
        .collect()
}

/// The row as it is now and as this edit left it, unless it is gone or is someone else by now.
fn still_there<'a>(diff: &Diff<Labor>, rows: &'a Rows) -> Option<(&'a Labor, Labor)> {
    let left = diff.after.as_deref()?.clone();
    let row = rows.get(&left.labor_pk)?;
    let is_the_same = Sighting::of(row).is(&Sighting::of(&left));
    is_the_same.then_some((row, left))
}

/// The row with each field put back that is still as the edit left it.
fn restored(before: &Labor, left: &Labor, row: &Labor) -> Labor {
    let Some((labor, is_whole)) = fields::put_back(before, left, row) else {
        return row.clone();
    };
    let spelling = if is_whole {
        before.spelling.clone()
    } else {
        Spelling::default()
    };
    Labor { spelling, ..labor }
}

/// With the marks that it had before, and all else as it is.
fn unlinked(diff: &Diff<Labor>, left: &Labor, row: &Labor) -> Labor {
    let old = diff.before.as_deref();
    let before = Labor {
        user_guid: old.and_then(|old| old.user_guid.clone()),
        member_id: old.and_then(|old| old.member_id),
        ..left.clone()
    };
    restored(&before, left, row)
}

fn labor_edit(before: Option<&Labor>, after: Option<&Labor>) -> Option<Edit> {
    Diff::between(before, after).map(Edit::Labor)
}

/// The edits that take these back, last first. `with_work` has the keys of the rows that work
/// refers to.
pub fn backwards(
    database: &Database,
    edits: &[&Edit],
    rows: &Rows,
    with_work: &BTreeSet<i64>,
) -> Vec<Edit> {
    let reused = reused(edits);
    let mut backwards = Vec::new();
    for forwards in edits.iter().rev() {
        let diff = match forwards {
            Edit::Labor(diff) => diff,
            Edit::Work(moved) => {
                backwards.push(Edit::Work(Box::new(moved.reversed())));
                continue;
            }
            _ => continue,
        };
        let Some((row, left)) = still_there(diff, rows) else {
            if let (Some(deleted), None) = diff.sides()
                && !rows.contains_key(&deleted.labor_pk)
            {
                backwards.extend(labor_edit(None, Some(deleted)));
            }
            continue;
        };

        let is_new = diff.before.is_none() || reused.contains(&row.labor_pk);
        let is_kept = is_new && (with_work.contains(&row.labor_pk) || *row != left);
        let earlier = match &diff.before {
            _ if is_kept => Some(unlinked(diff, &left, row)),
            Some(before) => Some(restored(before, &left, row)),
            None => database.is_mapped().then(|| cleared(database, row.clone())),
        };
        backwards.extend(labor_edit(Some(row), earlier.as_ref()));
        if is_new
            && !is_kept
            && let Some(withdrawn) = earlier
        {
            backwards.push(Edit::Withdrawal(Box::new(Withdrawal {
                labor: withdrawn.key(),
                withdrawn_as: Some(withdrawn.labor_id),
            })));
        }
    }
    backwards
}

/// For a database that refuses [`backwards`]: at least no row names a User whose it is not.
pub fn unlinking(edits: &[&Edit], rows: &Rows) -> Vec<Edit> {
    let unlink = |diff| {
        let (row, left) = still_there(diff, rows)?;
        labor_edit(Some(row), Some(&unlinked(diff, &left, row)))
    };
    diffs(edits).into_iter().filter_map(unlink).collect()
}

/// The keys of the labors that the edits create, in rows of their own or in withdrawn ones.
pub fn created(edits: &[&Edit]) -> BTreeSet<i64> {
    diffs(edits)
        .into_iter()
        .filter(|diff| diff.before.is_none())
        .flat_map(|diff| &diff.after)
        .map(|new| new.labor_pk)
        .chain(reused(edits))
        .collect()
}

/// The keys of the withdrawn rows that the edits use again.
fn reused(edits: &[&Edit]) -> BTreeSet<i64> {
    edits
        .iter()
        .filter_map(|edit| match edit {
            Edit::Withdrawal(withdrawal) if withdrawal.withdrawn_as.is_none() => {
                Some(withdrawal.labor.pk)
            }
            _ => None,
        })
        .collect()
}

/// What is still there after all that can be taken back has been.
pub fn leftovers(
    database: &Database,
    summary: &str,
    edits: &[&Edit],
    rows: &Rows,
) -> Vec<Leftover> {
    let created = created(edits);
    let leftover = |diff: &Diff<Labor>| {
        let (row, left) = still_there(diff, rows)?;
        let is_left = match &diff.before {
            Some(before) => restored(before, &left, row) != *row,
            None => !database.is_mapped() || *row != cleared(database, row.clone()),
        };
        let is_new = created.contains(&row.labor_pk);
        is_left.then(|| Leftover {
            labor: row.clone(),
            is_new,
            summary: summary.to_owned(),
        })
    };
    diffs(edits).into_iter().filter_map(leftover).collect()
}

impl Leftover {
    /// What happened to the row, and what to do about it. `name` is the Labor's, with its database.
    pub fn explanation(&self, name: &str) -> String {
        let summary = &self.summary;
        if self.is_new {
            format!(
                "{name} was created for “{summary}”, which was not made. It is in use or cannot \
                 be removed, so it is kept, with no User. Link it, merge it or deactivate it."
            )
        } else {
            format!(
                "{name} was edited for “{summary}”, which was not made, and its database refused \
                 to have that taken back. Check it and its work, and correct it."
            )
        }
    }
}
