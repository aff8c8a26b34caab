//! Taking back one database's part of a change that is not to be.
//!
//! Time has passed since it was written, and the maintenance system has had the rows. So only what is still as
//! LaborLink left it goes back, and a new Labor that is in use is kept, with no User.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{
    Database, Diff, Edit, Labor, Sighting,
    people::withdrawal::{Withdrawal, emptied},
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
    pub summary: String,
}

pub fn diffs<'a>(edits: &[&'a Edit]) -> Vec<&'a Diff<Labor>> {
    edits
        .iter()
        .filter_map(|edit| {
            if let Edit::Labor(diff) = edit {
                Some(&**diff)
            } else {
                None
            }
        })
        .collect()
}

/// Of the rows that the edits touch.
pub fn keys(edits: &[&Edit]) -> Vec<i64> {
    diffs(edits)
        .into_iter()
        .filter_map(|diff| diff.states().last())
        .map(|labor| labor.labor_pk)
        .collect()
}

/// The row that this edit left, unless it is gone or is someone else by now.
fn still_there<'a>(diff: &Diff<Labor>, rows: &'a Rows) -> Option<(&'a Labor, Labor)> {
    let left = diff.after.clone()?;
    let row = rows
        .get(&left.labor_pk)
        .filter(|row| Sighting::of(row).is(&Sighting::of(&left)))?;
    Some((row, left))
}

fn restored(before: &Labor, left: &Labor, row: &Labor) -> Labor {
    match fields::put_back(before, left, row) {
        Some((labor, true)) => Labor {
            spelling: before.spelling.clone(),
            ..labor
        },
        Some((labor, false)) => Labor {
            spelling: Default::default(),
            ..labor
        },
        None => row.clone(),
    }
}

/// With the marks that it had before, and all else as it is.
fn unlinked(diff: &Diff<Labor>, left: &Labor, row: &Labor) -> Labor {
    let (user_guid, member_id) = diff
        .before
        .as_ref()
        .map(|old| (old.user_guid.clone(), old.member_id))
        .unzip();
    let before = Labor {
        user_guid: user_guid.flatten(),
        member_id: member_id.flatten(),
        ..left.clone()
    };
    restored(&before, left, row)
}

fn edit(before: Option<&Labor>, after: Option<&Labor>) -> Option<Edit> {
    Diff::between(before, after).map(Edit::Labor)
}

/// `with_work` has the keys of the rows that work refers to.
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
            let deleted = diff
                .before
                .as_ref()
                .filter(|old| diff.after.is_none() && !rows.contains_key(&old.labor_pk));
            backwards.extend(edit(None, deleted));
            continue;
        };
        let is_new = diff.before.is_none() || reused.contains(&row.labor_pk);
        let is_kept = is_new && (with_work.contains(&row.labor_pk) || *row != left);
        let earlier = match &diff.before {
            _ if is_kept => Some(unlinked(diff, &left, row)),
            Some(before) => Some(restored(before, &left, row)),
            None => database.is_mapped().then(|| emptied(database, row.clone())),
        };
        backwards.extend(edit(Some(row), earlier.as_ref()));
        if let Some(withdrawn) = earlier.filter(|_| is_new && !is_kept) {
            let (labor, withdrawn_as) = (withdrawn.key(), Some(withdrawn.labor_id));
            backwards.push(Edit::Withdrawal(Withdrawal {
                labor,
                withdrawn_as,
            }));
        }
    }
    backwards
}

/// For a database that refuses [`backwards`]: at least no row names a User whose it is not.
pub fn unlinking(edits: &[&Edit], rows: &Rows) -> Vec<Edit> {
    let unlink = |diff| {
        let (row, left) = still_there(diff, rows)?;
        edit(Some(row), Some(&unlinked(diff, &left, row)))
    };
    diffs(edits).into_iter().filter_map(unlink).collect()
}

/// The keys of the labors that the edits create, in rows of their own or in withdrawn ones.
pub fn created(edits: &[&Edit]) -> BTreeSet<i64> {
    let inserted = diffs(edits)
        .into_iter()
        .filter(|diff| diff.before.is_none());
    inserted
        .flat_map(|diff| &diff.after)
        .map(|new| new.labor_pk)
        .chain(reused(edits))
        .collect()
}

fn reused(edits: &[&Edit]) -> BTreeSet<i64> {
    let reused = edits.iter().filter_map(|edit| match edit {
        Edit::Withdrawal(noted) if noted.withdrawn_as.is_none() => Some(noted.labor.pk),
        _ => None,
    });
    reused.collect()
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
            None => !database.is_mapped() || *row != emptied(database, row.clone()),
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
    /// `name` is the Labor's, with its database.
    pub fn explanation(&self, name: &str) -> String {
        let summary = &self.summary;
        match self.is_new {
            true => format!(
                "{name} was created for “{summary}”, which was not made. It is in use or cannot be removed, so it is \
                 kept, with no User. Link it, merge it or deactivate it."
            ),
            false => format!(
                "{name} was edited for “{summary}”, which was not made, and its database refused to have that taken \
                 back. Check it and its work, and correct it."
            ),
        }
    }
}
