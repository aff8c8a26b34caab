//! What a change is announced as.

use std::collections::BTreeSet;

use rules::{Edit, Plan, Step};

use crate::store::Event;

const MOST_LISTED: usize = 1000;

pub(super) fn of(plan: &Plan) -> Vec<Event> {
    let (mut events, mut members, mut new_user) = (Vec::new(), BTreeSet::new(), None);
    for edit in plan.edits() {
        match edit {
            Edit::User(diff) if diff.before.is_none() => new_user = diff.after.as_ref(),
            Edit::User(diff) => members.extend(diff.states().map(|user| user.member_id)),
            Edit::Link(diff) => {
                members.extend(diff.states().map(|link| link.member_id));
                if let (Some(user), Some(link)) = (
                    new_user,
                    diff.after.as_ref().filter(|link| link.is_awaiting()),
                ) {
                    let (name, email, database) =
                        (user.name.clone(), user.email.clone(), link.database.clone());
                    events.push(Event::SignedUp {
                        member_id: link.member_id,
                        name,
                        email,
                        database,
                    });
                }
            }
            _ => {}
        }
    }
    members.extend(plan.steps.iter().flat_map(Step::holders));
    if !members.is_empty() {
        events.push(Event::LinksChanged {
            member_ids: (members.len() <= MOST_LISTED).then(|| members.into_iter().collect()),
        });
    }
    events
}
