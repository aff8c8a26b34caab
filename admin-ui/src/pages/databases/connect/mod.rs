//! Connecting a maintenance system's database, and changing its map. Each edit is inspected as it
//! is made.

mod columns;
mod controls;
mod field_details;
mod filters;
mod new_rows;
mod sample;
mod script;
mod setup;
mod work;

use leptos::prelude::*;

use self::setup::{Setup, Source};
use super::{
    database::{database_path, with_database},
    dialogs::PURPOSE_HINT,
};
use crate::{
    api::{
        self,
        databases::{
            AddDatabaseInput, DatabasePurpose, DatabaseRights, DatabaseSetup, UpdateDatabaseInput,
        },
    },
    app::App,
    components::*,
    words::{PURPOSES, filled},
};

const URL_HINT: &str = "postgres://user:password@host/database, the same with sqlserver://, or \
                        an ADO.NET connection string, for a role that owns nothing. \
                        Left blank, it is the SQLite file entities/KEY.sqlite in the data folder.";

#[component]
pub fn ConnectPage() -> impl IntoView {
    let app = App::get();
    let form = Form::new();
    let setup = Setup::new(DatabaseRights::Read);
    let name = text("");
    let url = text("");
    let purpose = RwSignal::new(DatabasePurpose::Production);
    let key = key_following(name);
    let fields = view! {
        <div class="fields three">
            {form.field("Name", "input.name").text(name)}
            {form
                .field("Key", "input.key")
                .hint("What programs call it. It cannot change.")
                .text(key)}
            {form.field("Purpose", "input.purpose").hint(PURPOSE_HINT).choice(purpose, PURPOSES)}
        </div>
        {form.field("URL", "input.url").hint(URL_HINT).secret().text(url)}
        {form.finish("Look at it")}
    };
    let look = move || {
        let source = match (filled(url.get()), filled(key.get())) {
            (None, None) => {
                return form.refuse("input.url", "Give the URL, or the key of a SQLite file.");
            }
            (Some(url), _) => Source { url, key: None },
            (None, key) => Source {
                url: String::new(),
                key,
            },
        };
        setup.look_at(form, source);
    };
    let connect = move |last: Form| {
        let work = setup.work();
        let input = AddDatabaseInput {
            key: key.get(),
            name: name.get(),
            purpose: purpose.get(),
            url: filled(url.get()),
            table: Some(setup.table()),
            rights: Some(setup.rights.get()),
            work_columns: work.work_columns,
            copied_columns: work.copied_columns,
            not_work: work.not_work,
        };
        let path = database_path(&key.get());
        let action = api::databases::add_database(input);
        app.review_form_then(last, "Connect", action, move |_| app.go(&path));
    };
    let body = (
        panel("Database", (), form.view(fields, look)),
        steps(setup, "Connect", connect),
    );
    let about = "LaborLink works on its table as it is. It changes no schema, and deletes no row.";
    page("Connect a maintenance system", about, (), body)
}

#[component]
pub fn MapPage() -> impl IntoView {
    with_database(|database: DatabaseSetup| {
        let app = App::get();
        let form = Form::new();
        let setup = Setup::new(database.rights);
        let old_table = database.table.clone().map(Into::into);
        let old_work = database.work();
        let old_rights = database.rights;
        let key = StoredValue::new(database.key.clone());
        if let Some(table) = old_table.clone() {
            setup.start_from(table, old_work.clone());
        }
        let source = Source {
            url: String::new(),
            key: Some(database.key),
        };
        setup.look_at(form, source);
        let old = StoredValue::new((old_table, old_work));
        // Only what was edited, so that what a colleague changed meanwhile stays.
        let save = move |last: Form| {
            let (old_table, old_work) = old.get_value();
            let work = setup.work();
            let input = UpdateDatabaseInput {
                table: Some(setup.table()).filter(|table| Some(table) != old_table.as_ref()),
                rights: Some(setup.rights.get()).filter(|rights| *rights != old_rights),
                work_columns: Some(work.work_columns)
                    .filter(|columns| *columns != old_work.work_columns),
                copied_columns: Some(work.copied_columns)
                    .filter(|columns| *columns != old_work.copied_columns),
                not_work: Some(work.not_work).filter(|columns| *columns != old_work.not_work),
                ..UpdateDatabaseInput::default()
            };
            let action = api::databases::update_database(key.get_value(), input);
            app.review_form_then(last, "Save", action, move |_| {
                app.go(&database_path(&key.get_value()))
            });
        };
        let waiting = move || {
            (!setup.has_looked()).then(|| {
                view! {
                    <p class="loading" role="status">
                        "Loading…"
                    </p>
                }
            })
        };
        let about = "Nothing changes until you save, and you see first how many links would break.";
        let body = (form.other_fault(), waiting, steps(setup, "Save", save));
        page(format!("The map of {}", database.name), about, (), body)
    })
}

/// All that follows the first look.
fn steps(
    setup: Setup,
    verb: &'static str,
    finish: impl Fn(Form) + Copy + Send + Sync + 'static,
) -> AnyView {
    let has_looked = Memo::new(move |_| setup.has_looked());
    let has_table = Memo::new(move |_| setup.columns.with(|columns| !columns.is_empty()));
    let writes = Memo::new(move |_| has_table.get() && setup.rights.get() == DatabaseRights::Write);
    let when = |shown: Memo<bool>, step: fn(Setup) -> AnyView| {
        move || shown.get().then(|| untrack(|| step(setup)))
    };
    (
        when(has_looked, columns::step),
        when(has_table, script::rights),
        when(writes, new_rows::step),
        when(has_table, work::step),
        move || {
            has_table
                .get()
                .then(|| untrack(|| script::step(setup, verb, finish)))
        },
    )
        .into_any()
}
