//! Two records of one person, side by side: which one is kept?

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::{Labor, User},
    },
    app::App,
    components::*,
};

pub fn merge_labors(app: App, a: Labor, b: Labor) {
    app.open("Which Labor is kept?", move || {
        let side = |keep: &Labor, duplicate: &Labor| {
            let action = api::people::merge_duplicate(keep.id.clone(), duplicate.id.clone());
            let choose = button("primary", format!("Keep {}", keep.labor_id), move || {
                app.review("Merge", action.clone())
            });
            labor_card(keep, choose)
        };
        let about = "The other one's work and User move to it and its blanks are filled, and the \
                     other is deactivated. You see the steps first.";
        view! {
            <p class="quiet">{about}</p>
            <div class="cards">{side(&a, &b)}{side(&b, &a)}</div>
        }
    });
}

pub fn merge_users(app: App, a: User, b: User) {
    app.open("Which User is kept?", move || {
        let others_labors = RwSignal::new(false);
        let side = |keep: &User, duplicate: &User| {
            let keep_id = keep.id.clone();
            let duplicate_id = duplicate.id.clone();
            let path = user_path(keep.member_id);
            let labors: Vec<_> = duplicate.labors().map(|labor| labor.id.clone()).collect();
            let merge = move || {
                let labors = others_labors.get().then(|| labors.clone());
                let path = path.clone();
                let action =
                    api::people::merge_users(keep_id.clone(), duplicate_id.clone(), labors);
                app.review_then("Merge", action, move |_| app.go(&path));
            };
            let choose = button("primary", format!("Keep member {}", keep.member_id), merge);
            user_card(keep, choose)
        };
        let both = a
            .labors()
            .any(|own| b.labors().any(|other| other.database == own.database));
        let about = "The other one's logins, databases and work move to it, and the other is \
                     disabled. You see the steps first.";
        let choice = both.then(|| {
            checkbox(
                "Keep the other User's labors",
                "Where both have a Labor, work then moves the other way.",
                others_labors,
            )
        });
        view! {
            <p class="quiet">{about}</p>
            <div class="cards">{side(&a, &b)}{side(&b, &a)}</div>
            {choice}
        }
    });
}
