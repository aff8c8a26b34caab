//! Two records of one person, side by side: which one is kept?

use leptos::prelude::*;

use crate::{
    api::{Labor, User, change},
    app::App,
    components::*,
};

pub fn merge_labors(app: App, a: Labor, b: Labor) {
    app.open("Which Labor is kept?", move || {
        let side = |keep: &Labor, duplicate: &Labor| {
            // With a User on each, the person is split in two there as well, and that is mended with it.
            let action = match (&keep.user, &duplicate.user) {
                (Some(first), Some(second)) if first != second => change::merge_users(first.id.clone(), second.id.clone(), None),
                _ => change::merge_labors(keep.id.clone(), duplicate.id.clone()),
            };
            labor_card(keep, button("primary", format!("Keep {}", keep.labor_id), move || app.review("Merge", action.clone())))
        };
        view! {
            <p class="quiet">"The other one's work and User move to it, and the other is deactivated. You see the steps first."</p>
            <div class="cards">{side(&a, &b)}{side(&b, &a)}</div>
        }
    });
}

pub fn merge_users(app: App, a: User, b: User) {
    app.open("Which User is kept?", move || {
        let others_labors = RwSignal::new(false);
        let side = |keep: &User, duplicate: &User| {
            let (keep_id, duplicate_id, path) = (keep.id.clone(), duplicate.id.clone(), user_path(keep.member_id));
            let labors: Vec<_> = duplicate.labors().map(|labor| labor.id.clone()).collect();
            let merge = move || {
                let (labors, path) = (others_labors.get().then(|| labors.clone()), path.clone());
                app.review_then("Merge", change::merge_users(keep_id.clone(), duplicate_id.clone(), labors), move |_| app.go(&path));
            };
            user_card(keep, button("primary", format!("Keep member {}", keep.member_id), merge))
        };
        let both = a.labors().any(|own| b.labors().any(|other| other.database == own.database));
        view! {
            <p class="quiet">"The other one's logins, databases and work move to it, and the other is disabled. You see the steps first."</p>
            <div class="cards">{side(&a, &b)}{side(&b, &a)}</div>
            {both.then(|| checkbox("Keep the other User's labors", "Where both have a Labor, work then moves the other way.", others_labors))}
        }
    });
}
