use leptos::prelude::*;

use crate::{
    api::{
        AddDatabaseInput, DatabaseDetail, DatabaseEngine, DatabasePurpose, Role, UpdateDatabaseInput, change,
        query,
    },
    app::{App, address},
    components::*,
    words::{PURPOSES, filled, grouped, label, split_list},
};

const PURPOSE_HINT: &str =
    "A refusal in a production database refuses the whole sign-in. Elsewhere it only skips that database.";

#[component]
pub fn Databases() -> impl IntoView {
    let app = App::get();
    let row = move |database: DatabaseDetail| {
        let labors = address("/admin/labors", &[("database", &database.key)]);
        [
            view! { <a class="name" href=labors>{database.name.clone()}</a><small class="mono">{database.key.clone()}</small> }.into_any(),
            label(&PURPOSES, database.purpose).into_any(),
            if database.engine == Some(DatabaseEngine::Postgresql) { "PostgreSQL" } else { "SQLite" }.into_any(),
            or_dash(database.labor_count.map(grouped)),
            if database.reachable == Some(true) { badge("good", "Reachable") } else { badge("bad", "Down") },
            app.is(Role::Admin).then(|| button("plain", "Edit", move || edit(app, database.clone()))).into_any(),
        ]
    };
    let list = show(load(query::database_details), move |all| match all.is_empty() {
        true => empty(
            "No database yet",
            "Add the maintenance system's database. Its labor table is adopted, or one is made.",
        ),
        false => {
            table(["Name", "Purpose", "Runs on", "Labors", "Status", "Actions"], all.into_iter().map(row))
        }
    });
    let add = app.is(Role::Admin).then(|| button("primary", "Add database", move || add(app)));
    page(
        "Databases",
        "Each installation of the maintenance system has its own, with its own labors.",
        add,
        list,
    )
}

/// A key made from a name, until the reader types one of their own.
pub fn key_following(name: RwSignal<String>) -> RwSignal<String> {
    let key = text("");
    Effect::new(move |last: Option<String>| {
        let name = name.get().to_ascii_lowercase();
        let words: Vec<&str> =
            name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if key.get_untracked() == last.unwrap_or_default() {
            key.set(words.join("-"));
        }
        words.join("-")
    });
    key
}

fn add(app: App) {
    app.open("Add a database", move || {
        let (form, name, url, purpose) =
            (Form::new(), text(""), text(""), RwSignal::new(DatabasePurpose::Production));
        let key = key_following(name);
        let url_hint =
            "postgres://user:password@host/database. Left blank, a SQLite file in the data folder is used.";
        let body = view! {
            <div class="fields">
                {form.field("Name", "input.name").text(name)}
                {form.field("Key", "input.key").hint("What programs call it. It cannot change.").text(key)}
            </div>
            {form.field("Purpose", "input.purpose").hint(PURPOSE_HINT).choice(purpose, PURPOSES)}
            {form.field("URL", "input.url").hint(url_hint).secret().text(url)}
            {form.finish("Add database")}
        };
        form.view(body, move || {
            let input = AddDatabaseInput {
                key: key.get(),
                name: name.get(),
                purpose: purpose.get(),
                url: filled(url.get()),
            };
            app.apply(form, &change::add_database(input), drop);
        })
    });
}

fn edit(app: App, database: DatabaseDetail) {
    app.open(format!("Edit {}", database.name), move || {
        let (form, name, url, purpose) = (Form::new(), text(&database.name), text(""), RwSignal::new(database.purpose));
        let old_columns = database.work_columns.clone().unwrap_or_default();
        let (key, columns) = (database.key.clone(), text(old_columns.join(", ")));
        let columns_hint = "Columns that hold a labor_pk without a foreign key, as table.column, separated by commas. A merge moves their rows too.";
        let body = (
            form.field("Name", "input.name").text(name),
            form.field("Purpose", "input.purpose").hint(PURPOSE_HINT).choice(purpose, PURPOSES),
            form.field("Work columns", "input.workColumns").hint(columns_hint).text(columns),
            form.field("New URL", "input.url").hint("Left blank, it stays where it is. No data is copied.").secret().text(url),
            form.finish("Save"),
        );
        form.view(body, move || {
            let work_columns = Some(split_list(&columns.get())).filter(|typed| *typed != old_columns);
            let input = UpdateDatabaseInput { name: Some(name.get()), purpose: Some(purpose.get()), url: filled(url.get()), work_columns };
            app.apply(form, &change::update_database(key.clone(), input), drop);
        })
    });
}
