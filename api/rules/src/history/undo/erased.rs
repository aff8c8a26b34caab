//! A change that was shared with someone who has been erased since.

use std::collections::BTreeSet;

use crate::{Draft, Edit, LaborKey, Link, Plan, Problem, Ruling, count, people::marks};

/// The steps about someone who was erased stay as they are.
pub(super) fn other_edits<'a>(draft: &mut Draft, plan: &'a Plan) -> Ruling<Vec<&'a Edit>> {
    let kept = plan.steps.iter().filter(|step| !step.is_erased);
    let edits: Vec<&Edit> = kept.map(|step| &step.edit).collect();
    let skipped = plan.steps.len() - edits.len();
    if skipped > 0 && edits.is_empty() {
        let message = "This cannot be undone: all of it is about someone who was erased.";
        return Err(Problem::invalid(message).at("id").into());
    }
    if skipped > 0 {
        let message = format!(
            "Skipped, as about someone who was erased: {}.",
            count(skipped, "step")
        );
        draft.warn("ERASED_STEPS_SKIPPED", message);
    }
    Ok(edits)
}

/// A skipped step may have marked a row for someone whose link has just been taken back.
pub(super) fn let_marks_follow(draft: &mut Draft, plan: &Plan, undone: &[&Edit]) -> Ruling {
    let mut relinked = BTreeSet::<LaborKey>::new();
    for edit in undone {
        if let Edit::Link(diff) = edit {
            relinked.extend(diff.states().filter_map(Link::labor_key));
        }
    }

    for step in plan.steps.iter().filter(|step| step.is_erased) {
        if let Edit::Labor(diff) = &step.edit
            && let Some(key) = diff
                .states()
                .next()
                .and_then(|row| relinked.take(&row.key()))
            && let Some(labor) = draft.find_labor(&key)?
        {
            match draft.linked_user(&labor)? {
                Some(user) => {
                    marks::write(draft, labor, &user, marks::Foreign::Keep)?;
                }
                None => marks::clear(draft, labor)?,
            }
        }
    }
    Ok(())
}
