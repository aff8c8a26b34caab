//! Set-up that was removed keeps its secret under its key, until something else is given that key.

use std::mem::discriminant;

use super::FinishedChange;
use crate::{Draft, Edit, Question, Ruling};

pub(super) fn warn_of_lost_secret(draft: &mut Draft, done: &FinishedChange, edit: &Edit) -> Ruling {
    let (name, secret) = match edit {
        Edit::Database(diff) if diff.after.is_none() => ("database", "URL"),
        Edit::Provider(diff) if diff.after.is_none() => ("provider", "secret"),
        Edit::Application(diff) if diff.after.is_none() => ("application", "secret"),
        _ => return Ok(()),
    };
    draft.before.need(&Question::AddedSince(done.uid.clone()))?;
    let takes_its_key =
        |added: &Edit| key(added) == key(edit) && discriminant(added) == discriminant(edit);
    if draft.before.added_since.iter().any(takes_its_key) {
        let message = format!(
            "Another {name} has had its key since, so its {secret} does not come back. \
             Set that again straight after this."
        );
        draft.warn("SECRET_REPLACED", message);
    }
    Ok(())
}

fn key(edit: &Edit) -> Option<&str> {
    match edit {
        Edit::Database(diff) => Some(diff.states().next()?.key.as_str()),
        Edit::Provider(diff) => Some(diff.states().next()?.key.as_str()),
        Edit::Application(diff) => Some(&diff.states().next()?.client_id),
        _ => None,
    }
}
