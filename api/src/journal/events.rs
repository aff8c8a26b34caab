//! What a change is announced as.

use std::collections::BTreeSet;

use rules::{Edit, Kind, Link, Plan, Step, User, sign_in::password_login};

use crate::{
    Result,
    store::{Change, Event, Locked},
};

const MOST_LISTED: usize = 1000;

pub(super) async fn announce(locked: &Locked, change: &Change, plan: &Plan) -> Result {
    for event in of(plan) {
        locked.announce(&event).await?;
    }
    for edit in plan.edits() {
        if let Edit::Link(diff) = edit
            && let Some(sign_up) = diff.before.as_deref().filter(|link| link.is_awaiting())
            && diff.after.as_deref().is_none_or(|link| !link.is_awaiting())
        {
            let login = password_login(sign_up.member_id);
            let note = &plan.summary;
            locked.close_refusal_with(change, &login, note).await?;
            // Someone whose own sign-in has settled it knows.
            if diff.after.is_some() && plan.kind != Kind::SignIn {
                tell_of_approval(locked, sign_up).await?;
            }
        }
    }
    Ok(())
}

async fn tell_of_approval(locked: &Locked, sign_up: &Link) -> Result {
    let user = locked.user(sign_up.member_id).await?;
    let Some(address) = user.and_then(|user| user.record.email) else {
        return Ok(());
    };
    let event = Event::SignUpApproved {
        member_id: sign_up.member_id,
        database: sign_up.database.clone(),
    };
    locked.mail_to_user(address, &event).await
}

fn of(plan: &Plan) -> Vec<Event> {
    let mut events = Vec::new();
    let mut members = BTreeSet::new();
    let mut new_user: Option<&User> = None;
    for edit in plan.edits() {
        match edit {
            Edit::User(diff) if diff.before.is_none() => new_user = diff.after.as_deref(),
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
