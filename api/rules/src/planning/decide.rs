//! From a rule to a plan: what every rule's edits go through.

use super::{describe::Describer, invariants, roles};
use crate::{
    Draft, Edit, Facts, LaborField, MemberId, Plan, Role, Ruling, Sighting, Step, erasure,
    if_reachable, sign_in::ways_in,
};

/// Runs a rule, and returns what it answered with the plan of what it would change.
pub fn decide<T>(facts: &Facts, rule: impl FnOnce(&mut Draft) -> Ruling<T>) -> Ruling<(T, Plan)> {
    let mut draft = Draft::new(facts);
    let answer = rule(&mut draft)?;
    ways_in::end_with_promotions(&mut draft)?;

    let edits = draft.final_edits();
    invariants::check(&draft, &edits)?;
    erasure::heed_erased_logins(&mut draft, &edits)?;
    let role = roles::needed(&draft, &edits)?.max(draft.kind.role());
    if role == Role::Admin {
        ways_in::warn_if_administrators_locked_out(&mut draft, &edits)?;
    }

    let describer = Describer::new(&draft, &edits)?;
    let highest_member_id = highest_member_id(&draft, &edits)?;
    let mut remarks = Vec::with_capacity(edits.len());
    for edit in &edits {
        let description = describer.edit(edit)?.into_boxed_str();
        let (linked, ends) = (linked_to(&draft, edit)?, ends_of(&draft, edit)?);
        let parties = (linked.is_some() || !ends.is_empty()).then(|| Box::new((linked, ends)));
        remarks.push((description, parties));
    }

    // An import has half a million steps, so the draft's records make room for them first.
    draft.forget_records();
    let step = |(edit, (description, parties)): (Edit, (Box<str>, Option<Box<_>>))| {
        let (linked, ends) = parties.map(|parties| *parties).unwrap_or_default();
        Step {
            description: description.into(),
            edit,
            linked,
            ends,
            is_erased: false,
        }
    };
    let steps = edits.into_iter().zip(remarks).map(step).collect();
    let plan = Plan {
        highest_member_id,
        concerns: draft.concerns,
        retired: draft.retired,
        ..Plan::new(draft.kind, draft.summary, steps, draft.warnings, role)
    };
    Ok((answer, plan))
}

/// Our own Member IDs continue above those that the maintenance systems have given out.
fn highest_member_id(draft: &Draft, edits: &[Edit]) -> Ruling<i64> {
    let numbers_a_user = edits
        .iter()
        .flat_map(Edit::members)
        .any(MemberId::is_placeholder);
    if !numbers_a_user {
        return Ok(0);
    }

    let mut highest = 0;
    for database in draft.config.databases.values() {
        if database.is_mapped()
            && database.has(LaborField::MemberId)
            && let Some(table) = if_reachable(draft.table(&database.key))?
        {
            highest = highest.max(table.highest_member_id);
        }
    }
    Ok(highest)
}

/// For [`Step::linked`].
fn linked_to(draft: &Draft, edit: &Edit) -> Ruling<Option<Box<[MemberId]>>> {
    let Edit::Labor(diff) = edit else {
        return Ok(None);
    };
    let Some(labor) = &diff.after else {
        return Ok(None);
    };
    if !draft.config.database(&labor.database)?.is_mapped() {
        return Ok(None);
    }

    let members = match draft.linked_user(labor)? {
        Some(user) if !user.member_id.is_placeholder() => vec![user.member_id],
        _ => Vec::new(),
    };
    Ok(Some(members.into()))
}

/// For [`Step::ends`].
fn ends_of(draft: &Draft, edit: &Edit) -> Ruling<Box<[Sighting]>> {
    let Edit::Work(moved) = edit else {
        return Ok(Box::default());
    };
    let from = draft.labor(&moved.from)?;
    let to = draft.labor(&moved.to)?;
    Ok(Box::new([Sighting::of(&from), Sighting::of(&to)]))
}
