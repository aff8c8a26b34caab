//! Taking a creation back where no row is deleted. The row stays, empty, and a retry uses it again.

use serde::{Deserialize, Serialize};

use super::linking;
use crate::{Database, Draft, Labor, LaborField, LaborId, LaborKey, Question, Ruling};

/// Notes in the entity database that a row is withdrawn, or is so no longer. Nothing else tells it
/// from the row of someone who has left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Withdrawal {
    /// The row that the note is about.
    pub labor: LaborKey,
    /// The ID that the row has, since a key alone is no proof. None if it is in use again.
    pub withdrawn_as: Option<LaborId>,
}

/// With nothing left that a sign-in could match.
pub(crate) fn cleared(database: &Database, labor: Labor) -> Labor {
    Labor {
        active: !database.has(LaborField::Active),
        email: None,
        ..labor.unmarked()
    }
}

/// What to tell whoever expected the row to be gone.
pub fn explanation(database: &Database) -> String {
    let state = if database.has(LaborField::Active) {
        "deactivated, and with"
    } else {
        "with"
    };
    format!(
        "LaborLink deletes no row in {}, so what it created there stays, {state} no email and no \
         User.",
        database.name
    )
}

pub(crate) fn withdraw(draft: &mut Draft, key: &LaborKey) -> Ruling {
    let database = draft.config.database(&key.database)?.clone();
    let labor = draft.labor(key)?;
    draft.warn_once("ROW_KEPT", explanation(&database));
    linking::warn_of_work_left(draft, &labor)?;
    draft.set_withdrawn(&labor, true);
    draft.put_labor(cleared(&database, labor));
    Ok(())
}

/// Whether the row was withdrawn, and no one has made use of it since.
pub(crate) fn is_withdrawn(draft: &Draft, labor: &Labor) -> Ruling<bool> {
    let database = draft.config.database(&labor.database)?;
    Ok(database.is_mapped()
        && database.may_edit()
        && *labor == cleared(database, labor.clone())
        && draft.is_noted_as_withdrawn(labor)?
        && draft.links(Question::LinkTo(labor.key()))?.is_empty()
        && draft.work(&labor.key())?.is_empty())
}
