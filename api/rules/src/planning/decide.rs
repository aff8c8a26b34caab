//! From a rule to a plan: what every rule's edits go through.

use super::{describe, invariants, roles};
use crate::{
    Draft, Edit, Facts, LaborField, MemberId, Plan, Role, Ruling, Sighting, Step, if_reachable,
    sign_in::ways_in,
};

/// Runs a rule, and returns what it answered with the plan of what it would change.
pub fn decide<T>(facts: &Facts, rule: impl FnOnce(&mut Draft) -> Ruling<T>) -> Ruling<(T, Plan)> {
    let mut draft = Draft::new(facts);
    let answer = rule(&mut draft)?;
    ways_in::end_with_promotions(&mut draft)?;
    let edits = draft.edits();
    invariants::check(&draft, &edits)?;
    let role = roles::needed(&draft, &edits)?.max(draft.kind.role());
    if role == Role::Admin {
        ways_in::warn_if_no_administrator_has_one(&mut draft, &edits)?;
    }
    let (scene, mut steps) = (
        describe::Scene::new(&draft, &edits)?,
        Vec::with_capacity(edits.len()),
    );
    let highest_member_id = highest_member_id(&draft, &edits)?;
    for edit in edits {
        let (description, linked) = (describe::edit(&scene, &edit)?, linked_to(&draft, &edit)?);
        let ends = ends_of(&draft, &edit)?;
        steps.push(Step {
            description,
            edit,
            linked,
            ends,
        });
    }
    let plan = Plan::new(draft.kind, draft.summary, steps, draft.warnings, role);
    Ok((
        answer,
        Plan {
            highest_member_id,
            concerns: draft.concerns,
            retired: draft.retired,
            ..plan
        },
    ))
}

/// Our own Member IDs continue above those that the maintenance systems have given out.
fn highest_member_id(draft: &Draft, edits: &[Edit]) -> Ruling<i64> {
    let mut highest = 0;
    if edits
        .iter()
        .flat_map(Edit::members)
        .any(MemberId::is_placeholder)
    {
        let databases = draft.config.databases.values();
        for database in
            databases.filter(|database| database.is_mapped() && database.has(LaborField::MemberId))
        {
            let table = if_reachable(draft.table(&database.key))?;
            highest = highest.max(table.map_or(0, |table| table.highest_member_id));
        }
    }
    Ok(highest)
}

/// For [`Step::linked`].
fn linked_to(draft: &Draft, edit: &Edit) -> Ruling<Option<Vec<MemberId>>> {
    let Edit::Labor(diff) = edit else {
        return Ok(None);
    };
    match &diff.after {
        Some(labor) if draft.config.database(&labor.database)?.is_mapped() => {
            let holder = draft.holder(labor)?.map(|user| user.member_id);
            Ok(Some(
                holder
                    .into_iter()
                    .filter(|member| !member.is_placeholder())
                    .collect(),
            ))
        }
        _ => Ok(None),
    }
}

/// For [`Step::ends`].
fn ends_of(draft: &Draft, edit: &Edit) -> Ruling<Vec<Sighting>> {
    let Edit::Work(moved) = edit else {
        return Ok(Vec::new());
    };
    [&moved.from, &moved.to]
        .into_iter()
        .map(|end| Ok(Sighting::of(&draft.labor(end)?)))
        .collect()
}
