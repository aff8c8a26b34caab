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
            | Edit::Recipient(_)
            | Edit::Token(_)
            | Edit::SigningKey
            | Edit::SignUpKey { .. }
            | Edit::Erasure(_)
            | Edit::Secret(_) => {
                return Ok(Role::Admin);
            }
            Edit::User(_)
            | Edit::Login(_)
            | Edit::Link(_)
            | Edit::Case(_)
            | Edit::Withheld(_)
            | Edit::WipePassword(_)
            | Edit::SetPassword(_)
            | Edit::PasswordLink(_)
            | Edit::SetSecondFactor(_)
            | Edit::EndSecondFactor(_)
            | Edit::EndPasswordLink(_) => members.extend(edit.members()),
            Edit::Distinct(_) => {}
            Edit::Labor(diff) => labors.extend(diff.states().map(Labor::key)),
            Edit::Work(moved) => labors.extend([moved.from.clone(), moved.to.clone()]),
            Edit::Withdrawal(withdrawal) => labors.extend([withdrawal.labor.clone()]),
        }
    }

    for labor in labors {
        let links = draft.links(Question::LinkTo(labor))?;
        members.extend(links.iter().map(|link| link.member_id));
    }
    for member in members {
        let before = draft.before.tables.users.get(&member);
        let after = draft.find_user(member)?;
        if after.iter().chain(before).any(|user| user.role.is_some()) {
            return Ok(Role::Admin);
        }
    }
    Ok(Role::Support)
}
