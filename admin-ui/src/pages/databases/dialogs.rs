//! Adding a database that has LaborLink's own table, and editing any.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        databases::{AddDatabaseInput, DatabasePurpose, DatabaseSetup, UpdateDatabaseInput},
    },
    app::App,
    components::*,
    words::{PURPOSES, filled, split_list},
};

pub const PURPOSE_HINT: &str = "A refusal in a production database refuses the whole sign-in. \
                                Elsewhere it only skips that database.";

pub fn add_database(app: App) {
    app.open("Add a database", move || {
        let form = Form::new();
        let name = text("");
        let url = text("");
        let purpose = RwSignal::new(DatabasePurpose::Production);
        let key = key_following(name);
        let url_hint = "postgres://user:password@host/database. Left blank, a SQLite file in the \
                        data folder is used.";
        let about = "LaborLink makes its own tables there: labor, laborlink_receipt and \
                     laborlink_migrations. For a system that has its own, ";
        let body = view! {
            <p class="quiet">{about} <a href="/admin/connect">"connect it"</a>" instead."</p>
            <div class="fields">
                {form.field("Name", "input.name").text(name)}
                {form
                    .field("Key", "input.key")
                    .hint("What programs call it. It cannot change.")
                    .text(key)}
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
            let has_url = input.url.is_some();
            let action = api::databases::add_database(input);
            if has_url {
                app.review_form(form, "Add database", action)
            } else {
                app.apply(form, &action, drop)
            }
        })
    });
}

pub fn edit_database(app: App, database: DatabaseSetup) {
    app.open(format!("Edit {}", database.name), move || {
        let form = Form::new();
        let name = text(&database.name);
        let url = text("");
        let purpose = RwSignal::new(database.purpose);
        let old = database.clone();
        let work = database.work();
        let columns = text(work.work_columns.join(", "));
        let not_work = text(work.not_work.join(", "));
        let columns_hint = "Columns that hold a labor_pk without a foreign key, as table.column, \
                            separated by commas. A merge moves their rows too.";
        let not_work_hint =
            "Columns with a foreign key that never move, such as who last edited a row.";
        // A mapped database has these with its map.
        let work_fields = old.table.is_none().then(|| {
            (
                form.field("Work columns", "input.workColumns")
                    .hint(columns_hint)
                    .text(columns),
                form.field("Not work", "input.notWork")
                    .hint(not_work_hint)
                    .text(not_work),
            )
        });
        let body = (
            form.field("Name", "input.name").text(name),
            form.field("Purpose", "input.purpose")
                .hint(PURPOSE_HINT)
                .choice(purpose, PURPOSES),
            work_fields,
            form.field("New URL", "input.url")
                .hint("Left blank, it stays where it is. No data is copied.")
                .secret()
                .text(url),
            form.finish("Save"),
        );
        form.view(body, move || {
            let edited = |typed: RwSignal<String>, old: &[String]| {
                (typed.get() != old.join(", ")).then(|| split_list(&typed.get()))
            };
            let input = UpdateDatabaseInput {
                name: Some(name.get()).filter(|name| *name != old.name),
                purpose: Some(purpose.get()).filter(|purpose| *purpose != old.purpose),
                url: filled(url.get()),
                work_columns: edited(columns, &work.work_columns),
                not_work: edited(not_work, &work.not_work),
                ..UpdateDatabaseInput::default()
            };
            let has_url = input.url.is_some();
            let action = api::databases::update_database(old.key.clone(), input);
            // A new URL can break links, and its plan says how many.
            if has_url {
                app.review_form(form, "Save", action)
            } else {
                app.apply(form, &action, drop)
            }
        })
    });
}
