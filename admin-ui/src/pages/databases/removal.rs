//! Removing a database, and offering that for the empty one that a new installation starts with.

use leptos::prelude::*;

use super::database::database_path;
use crate::{
    api::{self, people::Role},
    app::App,
    components::*,
};

pub fn remove_database(app: App, key: String) {
    let own_page = database_path(&key);
    app.review_then("Remove", api::removals::remove_database(key), move |_| {
        if app.path.get_untracked() == own_page {
            app.go("/admin/databases");
        }
    });
}

/// Nothing, unless there is one to remove.
pub fn unused_default() -> AnyView {
    let app = App::get();
    if !app.is(Role::Admin) {
        return ().into_any();
    }

    let databases = load(api::removals::database_uses);
    let offer = move || {
        let unused = databases
            .get()?
            .ok()?
            .into_iter()
            .find(|database| database.unused_default == Some(true))?;
        let sentence = format!(
            "This installation began with the database {} ({}), which is still empty. Now that you have your own, you may not need it.",
            unused.name, unused.key
        );
        Some(view! {
            <div class="note row apart">
                <span>{sentence}</span>
                {button(
                    "",
                    "Remove the empty one",
                    move || remove_database(app, unused.key.clone()),
                )}
            </div>
        })
    };
    offer.into_any()
}
