//! The repairs that need no guess about who someone is.

use super::{
    checks::{broken_links, own_row, stranded, wrongly_marked},
    duplicates::sole_rows_by_guid,
    logins,
};
use crate::{
    DatabaseKey, Draft, Halt, Kind, Labor, Ruling, User,
    people::{
        linking,
        marks::{self, Foreign},
    },
};

/// Mends every finding that is repairable. A database that is down, or has a change stuck, is left
/// for later.
pub fn repair(draft: &mut Draft) -> Ruling {
    let users = draft.all_users()?;
    for user in stranded(draft, &users)? {
        draft.put_user(user.disabled());
    }
    logins::correct(draft)?;
    for key in draft.config.databases.keys().cloned().collect::<Vec<_>>() {
        match draft.all_labors(&key) {
            Err(Halt::Unavailable(_) | Halt::Blocked(_)) => continue,
            Err(halt) => return Err(halt),
            Ok(_) => {}
        }
        mend_by_guid(draft, &users, &key)?;
        correct_marks(draft, &key)?;
    }
    draft.summarize(Kind::Repair, "Repair what the health check found");
    Ok(())
}

/// Mends the links into a database that was replaced by a copy: by GUID, then by Labor ID.
pub fn relink_database(draft: &mut Draft, key: &DatabaseKey) -> Ruling<DatabaseKey> {
    let name = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("key"))?
        .name
        .clone();
    let users = draft.all_users()?;
    mend_by_guid(draft, &users, key)?;

    for (user, remembered) in broken_links(draft, &users, key)? {
        if let Some(labor) = draft.labor_by_id(key, &remembered.id)?
            && !is_anothers(draft, &labor, &user)?
        {
            linking::warn_if_unrelated(draft, &user, &labor);
            linking::point_at(draft, &user, labor, Foreign::Keep)?;
        } else {
            let message = format!(
                "{name} has no Labor for {} (member {}). Link or unlink them by hand.",
                user.name, user.member_id
            );
            draft.warn("STILL_BROKEN", message);
        }
    }

    correct_marks(draft, key)?;
    draft.summarize(Kind::RelinkDatabase, format!("Mend the links into {name}"));
    Ok(key.clone())
}

/// A row with another User's GUID is that person's, whatever its ID.
fn is_anothers(draft: &Draft, labor: &Labor, user: &User) -> Ruling<bool> {
    let named = marks::named_user(draft, labor)?;
    let owner = draft.linked_user(labor)?.or(named);
    Ok(owner.is_some_and(|owner| owner.member_id != user.member_id))
}

fn mend_by_guid(draft: &mut Draft, users: &[User], key: &DatabaseKey) -> Ruling {
    let labors = draft.all_labors(key)?;
    let by_guid = sole_rows_by_guid(&labors);
    for (user, remembered) in broken_links(draft, users, key)? {
        if let Some(labor) = own_row(draft, &by_guid, &user, &remembered)? {
            linking::point_at(draft, &user, labor, Foreign::Keep)?;
        }
    }
    Ok(())
}

fn correct_marks(draft: &mut Draft, key: &DatabaseKey) -> Ruling {
    for (labor, holder) in wrongly_marked(draft, &draft.all_labors(key)?)? {
        draft.put_labor(marks::marked_for(draft, labor, holder.as_ref())?);
    }
    Ok(())
}
