//! The labors that look like the person in a case, each with why, and what to answer.

use leptos::prelude::*;

use super::resolve::{as_user, with_labor};
use crate::{
    api::{
        self,
        cases::Case,
        people::{Labor, LookAlike, User},
    },
    app::App,
    components::*,
};

/// `user` is theirs, if they got in.
pub fn look_alike_cards(app: App, case: &Case, user: Option<&User>) -> Vec<AnyView> {
    let card = |found: &LookAlike| {
        let labor = &found.labor;
        let own = user.and_then(|user| user.labors().find(|own| own.database == labor.database));
        let answers = match own {
            Some(own) => merge_or_not(app, labor, own),
            None => pick(app, case, labor),
        };
        labor_card(
            labor,
            (
                view! { <p class="note why">{reasons(&found.reasons)}</p> },
                answers,
            ),
        )
    };
    let theirs = user.map(|user| user_card(user, badge("accent", "Who signed in")));
    theirs
        .into_iter()
        .chain(case.look_alikes.iter().flatten().map(card))
        .collect()
}

fn merge_or_not(app: App, older: &Labor, own: &Labor) -> AnyView {
    let merge = api::people::merge_duplicate(older.id.clone(), own.id.clone());
    let apart = api::people::mark_distinct(older.id.clone(), own.id.clone());
    (
        older.database.allows.editing.then(|| {
            button("primary", "Merge into this Labor", move || {
                app.review("Merge", merge.clone())
            })
        }),
        button("", "Not the same", move || {
            app.review("Not the same", apart.clone())
        }),
    )
        .into_any()
}

/// A Labor that has a User stays with it: they gain the login.
fn pick(app: App, case: &Case, labor: &Labor) -> AnyView {
    let case = case.id.clone();
    let id = labor.id.clone();
    match labor.user.clone() {
        Some(user) => button("primary", "This is them", move || {
            as_user(app, case.clone(), user.id.clone())
        }),
        None => button("primary", "This is their Labor", move || {
            with_labor(app, case.clone(), id.clone())
        }),
    }
}
