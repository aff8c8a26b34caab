use leptos::prelude::*;

use super::database::database_path;
use crate::{
    api::{
        AddDatabaseInput, DatabaseDetail, DatabasePurpose, DatabaseSetup, Role, UpdateDatabaseInput, change,
        query,
    },
    app::App,
    components::*,
    words::{PURPOSES, RIGHTS, engine_name, filled, grouped, label, split_list},
};

pub const PURPOSE_HINT: &str =
    "A refusal in a production database refuses the whole sign-in. Elsewhere it only skips that database.";

#[component]
pub fn Databases() -> impl IntoView {
    let app = App::get();
    let row = move |database: DatabaseDetail| {
        let rights = RIGHTS
            .iter()
            .find(|(rights, ..)| *rights == database.rights)
            .map(|(_, name, _)| format!("{name} rights"));
        [
            view! { <a class="name" href=database_path(&database.key)>{database.name.clone()}</a><small class="mono">{database.key.clone()}</small> }.into_any(),
            label(&PURPOSES, database.purpose).into_any(),
            engine_name(database.engine).into_any(),
            view! { {if database.mapped { "The system's own" } else { "LaborLink's" }}<small>{rights}</small> }.into_any(),
            or_dash(database.labor_count.map(grouped)),
            if database.reachable == Some(true) { badge("good", "Reachable") } else { badge("bad", "Down") },
        ]
    };
    let list = show(load(query::database_details), move |all| match all.is_empty() {
        true => empty(
            "No database yet",
            "Connect the maintenance system's own, or add one with LaborLink's table.",
        ),
        false => table(["Name", "Purpose", "Runs on", "Table", "Labors", "Status"], all.into_iter().map(row)),
    });
    let actions = app.is(Role::Admin).then(|| {
        view! {
            {button("", "Add database", move || add(app))}
            <a class="button primary" href="/admin/connect">"Connect a system"</a>
        }
    });
    page(
        "Databases",
        "Each installation of the maintenance system has its own, with its own labors.",
        actions,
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
            <p class="quiet">"LaborLink makes its own tables there: labor, laborlink_receipt and laborlink_migrations. For a system that has its own, "<a href="/admin/connect">"connect it"</a>" instead."</p>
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
                table: None,
                rights: None,
                work_columns: Vec::new(),
                copied_columns: Vec::new(),
                not_work: Vec::new(),
            };
            match input.url.is_some() {
                true => app.review_form(form, "Add database", change::add_database(input)),
                false => app.apply(form, &change::add_database(input), drop),
            }
        })
    });
}

pub fn edit(app: App, database: DatabaseSetup) {
    app.open(format!("Edit {}", database.name), move || {
        let (form, name, url, purpose) = (Form::new(), text(&database.name), text(""), RwSignal::new(database.purpose));
        let (old, work) = (database.clone(), database.work());
        let (columns, not_work) = (text(work.work_columns.join(", ")), text(work.not_work.join(", ")));
        let columns_hint = "Columns that hold a labor_pk without a foreign key, as table.column, separated by commas. A merge moves their rows too.";
        let not_work_hint = "Columns with a foreign key that never move, such as who last edited a row.";
        // A mapped database has these with its map.
        let work_fields = old.table.is_none().then(|| (
            form.field("Work columns", "input.workColumns").hint(columns_hint).text(columns),
            form.field("Not work", "input.notWork").hint(not_work_hint).text(not_work),
        ));
        let body = (
            form.field("Name", "input.name").text(name),
            form.field("Purpose", "input.purpose").hint(PURPOSE_HINT).choice(purpose, PURPOSES),
            work_fields,
            form.field("New URL", "input.url").hint("Left blank, it stays where it is. No data is copied.").secret().text(url),
            form.finish("Save"),
        );
        form.view(body, move || {
            let edited = |typed: RwSignal<String>, old: &[String]| (typed.get() != old.join(", ")).then(|| split_list(&typed.get()));
            let input = UpdateDatabaseInput {
                name: Some(name.get()).filter(|name| *name != old.name),
                purpose: Some(purpose.get()).filter(|purpose| *purpose != old.purpose),
                url: filled(url.get()),
                work_columns: edited(columns, &work.work_columns),
                not_work: edited(not_work, &work.not_work),
                ..UpdateDatabaseInput::default()
            };
            // A new URL can break links, and its plan says how many.
            match input.url.is_some() {
                true => app.review_form(form, "Save", change::update_database(old.key.clone(), input)),
                false => app.apply(form, &change::update_database(old.key.clone(), input), drop),
            }
        })
    });
}
