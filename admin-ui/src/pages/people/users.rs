//! The list of Users, and giving many a database.

use leptos::prelude::*;

use super::person_dialogs::new_user;
use crate::{
    api::{
        self,
        history::ChangeOptions,
        people::{Role, UserFilter},
    },
    app::App,
    components::*,
    words::filled,
};

const VIEWS: [(&str, &str); 4] = [
    ("", "All"),
    ("active", "Active"),
    ("disabled", "Disabled"),
    ("staff", "Staff"),
];

#[component]
pub fn Users() -> impl IntoView {
    let app = App::get();
    let search = app.param("q");
    let view = app.param("show");
    let provider = app.param("provider");
    let database = app.param("database");
    let after = app.param("after");
    let filter = move || {
        let search = filled(search.get());
        let provider = filled(provider.get());
        let database = filled(database.get());
        let all = UserFilter {
            search,
            provider,
            database,
            ..UserFilter::default()
        };
        match view.get().as_str() {
            "active" => UserFilter {
                active: Some(true),
                ..all
            },
            "disabled" => UserFilter {
                active: Some(false),
                ..all
            },
            "staff" => UserFilter {
                staff: Some(true),
                ..all
            },
            _ => all,
        }
    };
    let users = load(move || api::people::users(filter(), 50, filled(after.get())));
    let list = show(users, |page| {
        if page.nodes.is_empty() {
            empty(
                "No User matches",
                "A User is made at a person's first sign-in. Try another search or filter.",
            )
        } else {
            (
                user_table(&page.nodes),
                pager(Some((page.total_count, "User")), &page.page_info),
            )
                .into_any()
        }
    });
    let providers = app.is(Role::Support).then(provider_filter);
    let bar = view! {
        <div class="toolbar">
            {filter_box("Name, email, subject or Member ID")}{providers} {database_filter()}
            {tabs("show", "Filter", view.into(), pairs(&VIEWS))}
        </div>
    };
    let actions = (
        app.is(Role::Admin).then(|| {
            button("", "Export", move || {
                app.download("users.csv".into(), api::files::export_users(filter()))
            })
        }),
        app.is(Role::Admin)
            .then(|| button("", "Give these a database", move || grant(app, filter()))),
        app.is(Role::Support)
            .then(|| button("primary", "New User", move || new_user(app))),
    );
    page(
        "Users",
        "The accounts that people sign in with.",
        actions,
        (bar, list),
    )
}

fn grant(app: App, filter: UserFilter) {
    app.open("Give these Users a database", move || {
        let databases = app.databases.get_untracked();
        let filter = StoredValue::new(filter.clone());
        let last = databases
            .last()
            .map(|last| last.key.clone())
            .unwrap_or_default();
        let database = text(last);
        let run =
            move |options| api::people::grant_database(database.get(), filter.get_value(), options);
        let names = [
            "get a new Labor",
            "get an existing Labor",
            "have it already",
        ];
        let preview = show(load(move || run(ChangeOptions::PREVIEW)), move |import| {
            import_preview(app, &import, "Give the database", names, run, drop)
        });
        let field = Form::new().field("Database", "database").hint(
            "Everyone whom the list's filter shows gets the matching Labor there, or a new one.",
        );
        let choices = databases.into_iter().map(|each| (each.key, each.name));
        (field.choice(database, choices), preview)
    });
}
