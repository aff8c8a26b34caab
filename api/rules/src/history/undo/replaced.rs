//! Test and training databases that were replaced by a copy since a change was made. Their rows are
//! not the ones that it wrote, so an undo leaves them out, and goes on in the others.

use std::collections::BTreeSet;

use super::FinishedChange;
use crate::{
    DatabaseKey, Draft, Edit, Link, Party, Problem, Purpose, Question, Ruling, Sighting,
    history::reversal, list, people::marks,
};

/// The entity database that an edit is made in, or links into.
pub(super) fn database_of(edit: &Edit) -> Option<&DatabaseKey> {
    match edit {
        Edit::Link(diff) => diff.states().next().map(|link| &link.database),
        _ => edit.database(),
    }
}

/// Those of the change's databases that were replaced since.
pub(super) fn databases(draft: &Draft, done: &FinishedChange) -> Ruling<BTreeSet<DatabaseKey>> {
    let mut replaced = BTreeSet::new();
    for key in done.plan.databases() {
        let may_be_replaced = draft
            .config
            .database(&key)
            .is_ok_and(|database| database.purpose != Purpose::Production);
        if !may_be_replaced {
            continue;
        }
        if !has_receipt(draft, done, &key)? || has_strangers(draft, done, &key)? {
            replaced.insert(key);
        }
    }
    Ok(replaced)
}

fn has_receipt(draft: &Draft, done: &FinishedChange, key: &DatabaseKey) -> Ruling<bool> {
    let question = Question::Receipt(key.clone(), done.uid.clone());
    draft.before.need(&question)?;
    let receipt = (key.clone(), done.uid.clone());
    Ok(draft.before.receipts.contains(&receipt))
}

/// For a refresh that copies the labors, and leaves the receipts: none of the change's rows is
/// there, and a link of someone in it is broken, which no change of LaborLink's does.
fn has_strangers(draft: &Draft, done: &FinishedChange, key: &DatabaseKey) -> Ruling<bool> {
    for diff in reversal::diffs(&done.plan.edits_in(key)) {
        if let Some(then) = &diff.after
            && let Some(now) = draft.find_labor(&then.key())?
            && Sighting::of(&now).is(&Sighting::of(then))
        {
            return Ok(false);
        }
    }
    for party in done.plan.parties() {
        if let Party::User(member) = party
            && let Some(link) = draft.link(member, key)?
            && !link.is_awaiting()
            && draft.linked_labor(&link)?.is_none()
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `undone` are the edits that have been reversed. Of those `left_out`, only links matter: access
/// that the change gave ends, and no one is left without a database.
pub(super) fn leave_out(
    draft: &mut Draft,
    replaced: &BTreeSet<DatabaseKey>,
    undone: &[&Edit],
    left_out: &[&Edit],
) -> Ruling {
    if replaced.is_empty() {
        return Ok(());
    }
    let names = list(replaced.iter().map(|key| draft.config.database_name(key)));
    let cause = format!("The rows in {names} were replaced by a copy since");
    if undone.is_empty() {
        return Err(Problem::stale(format!("This cannot be undone now. {cause}.")).into());
    }
    let message = format!("{cause}, so what this change did there is left out.");
    draft.warn_once("DATABASE_LEFT_OUT", message);

    for edit in left_out {
        let Edit::Link(diff) = edit else { continue };
        match diff.sides() {
            (None, Some(given)) => {
                if let Some(link) = draft.link(given.member_id, &given.database)? {
                    unlink(draft, &link)?;
                }
            }
            (Some(taken), None) if draft.links_of(taken.member_id)?.is_empty() => {
                draft.put_link(taken.clone().without_key());
            }
            _ => {}
        }
    }
    Ok(())
}

/// The link may have been mended since, and the undo may have deleted its User.
fn unlink(draft: &mut Draft, link: &Link) -> Ruling {
    let linked = Draft::new(draft.before).linked_labor(link)?;
    draft.remove_link(link);
    if let Some(labor) = linked {
        draft.put_labor(marks::marked_for(draft, labor, None)?);
    }
    Ok(())
}
