//! The pairs of labors that may be one person, and the two answers to each.

use std::collections::BTreeMap;

use super::{
    distinct::{self, Pair},
    linking, merge,
};
use crate::{
    DatabaseKey, Draft, Kind, Labor, LaborKey, MemberId, Notice, Ruling,
    cases::suspicions,
    likeness::{Likeness, Roster},
};

/// Two labors of one database that look alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Duplicate {
    /// The older row first.
    pub labors: [Labor; 2],
    likeness: Likeness,
}

impl Duplicate {
    /// A sentence for each thing that speaks for it.
    pub fn reasons(&self) -> Vec<Notice> {
        self.likeness.reasons()
    }
}

/// The likeliest first.
pub fn list(draft: &Draft, database: &DatabaseKey) -> Ruling<Vec<Duplicate>> {
    draft
        .config
        .database(database)
        .map_err(|problem| problem.at("database"))?;
    // Asked for now, since the rule starts again with each question.
    distinct::load(draft, database)?;
    let mut labors = draft.all_labors(database)?;
    labors.retain(|labor| !labor.is_retired());
    let by_key: BTreeMap<i64, &Labor> =
        labors.iter().map(|labor| (labor.labor_pk, labor)).collect();

    let mut found = Vec::new();
    for (a, b, likeness) in Roster::of_labors(&labors, &draft.config.settings).pairs() {
        let (a, b) = (by_key[&a], by_key[&b]);
        if (a.active || b.active) && !distinct::is_noted(draft, &Pair::of(a, b))? {
            found.push(Duplicate {
                labors: [a.clone(), b.clone()],
                likeness,
            });
        }
    }
    found.sort_by_key(|pair| pair.likeness.distance());
    Ok(found)
}

/// Notes that two labors are two people, and closes a case that suspected nothing else.
pub fn mark_distinct(draft: &mut Draft, a: &LaborKey, b: &LaborKey) -> Ruling {
    let (a, b) = linking::two_of_one_database(draft, a, b, "b")?;
    distinct::set(draft, Pair::of(&a, &b), true)?;
    suspicions::clear(draft, &a, &b)?;
    let summary = format!(
        "Note that Labor {} ({}) is not {}",
        a.proving_id(),
        a.name,
        draft.name_labor(&b)
    );
    draft.summarize(Kind::MarkDistinct, summary);
    Ok(())
}

/// Makes one person of two labors, and of their Users if each has one. Closes the cases that
/// suspected it.
pub fn merge(draft: &mut Draft, keep: &LaborKey, duplicate: &LaborKey) -> Ruling<LaborKey> {
    let (kept, extra) = linking::two_of_one_database(draft, keep, duplicate, "duplicate")?;
    if kept.is_retired() && extra.active {
        let message = format!(
            "{} is inactive, and may have been merged away. This makes it the one in use.",
            draft.name_labor(&kept)
        );
        draft.warn("KEEPS_THE_INACTIVE", message);
    }
    if distinct::is_noted(draft, &Pair::of(&kept, &extra))? {
        draft.warn(
            "NOTED_AS_DISTINCT",
            "Someone has noted that these two need no merge. See their history.",
        );
    }
    suspicions::confirm(draft, &kept, &extra)?;
    let holder = |labor| -> Ruling<Option<MemberId>> {
        Ok(draft.linked_user(labor)?.map(|user| user.member_id))
    };
    match (holder(&kept)?, holder(&extra)?) {
        (Some(first), Some(second)) => {
            merge::users(draft, first, second, &[]).map(|_| keep.clone())
        }
        _ => merge::labors(draft, keep, duplicate),
    }
}
