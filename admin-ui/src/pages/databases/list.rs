//! The list of databases.

use leptos::prelude::*;

use super::{database::database_path, dialogs::add_database, removal::unused_default};
use crate::{
    api::{self, databases::DatabaseDetail, people::Role},
    app::App,
    components::*,
    words::{PURPOSES, RIGHTS, engine_name, grouped, label},
};

#[component]
pub fn Databases() -> impl IntoView {
    let app = App::get();
    let row = move |database: DatabaseDetail| {
        let rights = RIGHTS
            .iter()
            .find(|(rights, ..)| *rights == database.rights)
            .map(|(_, name, _)| format!("{name} rights"));
        [
            view! {
                <a class="name" href=database_path(&database.key)>
                    {database.name.clone()}
                </a>
                <small class="mono">{database.key.clone()}</small>
            }
            .into_any(),
            label(&PURPOSES, database.purpose).into_any(),
            engine_name(database.engine).into_any(),
            view! {
                {if database.mapped { "The system's own" } else { "LaborLink's" }}
                <small>{rights}</small>
            }
            .into_any(),
            or_dash(database.labor_count.map(grouped)),
            if database.reachable == Some(true) {
                badge("good", "Reachable")
            } else {
                badge("bad", "Down")
            },
        ]
    };
    let list = show(load(api::databases::database_details), move |all| {
        if all.is_empty() {
            empty(
                "No database yet",
                "Connect the maintenance system's own, or add one with LaborLink's table.",
            )
        } else {
            table(
                ["Name", "Purpose", "Runs on", "Table", "Labors", "Status"],
                all.into_iter().map(row),
            )
        }
    });
    let actions = app.is(Role::Admin).then(|| {
        view! {
            {button("", "Add database", move || add_database(app))}
            <a class="button primary" href="/admin/connect">
                "Connect a system"
            </a>
        }
    });
    page(
        "Databases",
        "Each installation of the maintenance system has its own, with its own labors.",
        actions,
        (unused_default(), list),
    )
}
