//! What a change is announced as.

use std::collections::BTreeSet;

use rules::{Edit, Plan, Step, User};

use crate::store::Event;

const MOST_LISTED: usize = 1000;

pub(super) fn of(plan: &Plan) -> Vec<Event> {
    let mut events = Vec::new();
    let mut members = BTreeSet::new();
    let mut new_user: Option<&User> = None;
    for edit in plan.edits() {
        match edit {
            Edit::User(diff) if diff.before.is_none() => new_user = diff.after.as_ref(),
            Edit::User(diff) => members.extend(diff.states().map(|user| user.member_id)),
            Edit::Link(diff) => {
                members.extend(diff.states().map(|link| link.member_id));
                if let Some(user) = new_user
                    && let Some(link) = &diff.after
                    && link.is_awaiting()
                {
                    events.push(Event::SignedUp {
                        member_id: link.member_id,
                        name: user.name.clone(),
                        email: user.email.clone(),
                        database: link.database.clone(),
                    });
                }
            }
            _ => {}
        }
    }
    members.extend(plan.steps.iter().flat_map(Step::linked_users));
    if !members.is_empty() {
        events.push(Event::LinksChanged {
            member_ids: (members.len() <= MOST_LISTED).then(|| members.into_iter().collect()),
        });
    }
    events
}
