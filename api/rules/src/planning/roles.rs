//! The least role that may apply a plan, whichever rule made it.

use std::collections::BTreeSet;

use crate::{Draft, Edit, Labor, Question, Role, Ruling};

/// Support may apply any plan on people, unless it touches someone who has a role before or after.
pub(crate) fn needed(draft: &Draft, edits: &[Edit]) -> Ruling<Role> {
    let mut members = BTreeSet::new();
    let mut labors = BTreeSet::new();
    for edit in edits {
        match edit {
            Edit::Settings(_)
            | Edit::Provider(_)
            | Edit::Database(_)
            | Edit::Application(_)
            | Edit::Secret(_) => {
                return Ok(Role::Admin);
            }
            Edit::User(_)
            | Edit::Login(_)
            | Edit::Link(_)
            | Edit::Case(_)
            | Edit::WipePassword(_)
            | Edit::SetPassword(_)
            | Edit::PasswordLink(_)
            | Edit::EndPasswordLink(_) => members.extend(edit.members()),
            Edit::Labor(diff) => labors.extend(diff.states().map(Labor::key)),
            Edit::Work(moved) => labors.extend([moved.from.clone(), moved.to.clone()]),
            Edit::Withdrawal(noted) => labors.extend([noted.labor.clone()]),
        }
    }
    for labor in labors {
        members.extend(
            draft
                .links(Question::LinkTo(labor))?
                .iter()
                .map(|link| link.member_id),
        );
    }
    for member in members {
        let now = draft.find_user(member)?;
        if now
            .iter()
            .chain(draft.before.tables.users.get(&member))
            .any(|user| user.role.is_some())
        {
            return Ok(Role::Admin);
        }
    }
    Ok(Role::Support)
}
