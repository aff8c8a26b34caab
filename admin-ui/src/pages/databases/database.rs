//! One database: how it is mapped, what it holds, and whether all that its rights allow works.

use leptos::prelude::*;

use super::{
    dialogs::edit_database,
    removal::{remove_database, unused_default},
};
use crate::{
    api::{
        self, Fault,
        databases::{ColumnMap, DatabaseCheck, DatabaseSetup, LaborTable, Survey},
        history::ChangeOptions,
        people::Role,
    },
    app::{App, address},
    components::*,
    pages::segment,
    words::{LABOR_FIELDS, PURPOSES, RIGHTS, count, engine_name, grouped, label, table_name},
};

pub fn database_path(key: &str) -> String {
    format!("/admin/databases/{key}")
}

/// Draws the database that the address names.
pub fn with_database<V: IntoView + 'static>(
    render: impl Fn(DatabaseSetup) -> V + Send + Sync + 'static,
) -> AnyView {
    let key = segment("key");
    let database = load(move || {
        let key = key.get();
        let all = api::databases::database_setups();
        async move {
            all.await?
                .into_iter()
                .find(|database| database.key == key)
                .ok_or_else(Fault::nothing)
        }
    });
    show(database, render)
}

#[component]
pub fn DatabasePage() -> impl IntoView {
    let app = App::get();
    with_database(move |database| {
        let key = database.key.clone();
        let own = StoredValue::new(database.clone());
        let rights = RIGHTS
            .iter()
            .find(|(rights, ..)| *rights == database.rights);
        let about = view! {
            {mono(&key)}
            <span>{label(&PURPOSES, database.purpose)}", on "{engine_name(database.engine)}</span>
            {rights.map(|(_, name, _)| badge("accent", format!("{name} rights")))}
        };
        let actions = view! {
            <a class="button" href=address("/admin/labors", &[("database", &key)])>
                "Labors"
            </a>
            {app
                .is(Role::Admin)
                .then(|| button("", "Edit", move || edit_database(app, own.get_value())))}
            {app
                .is(Role::Admin)
                .then(|| button(
                    "danger",
                    "Remove",
                    move || remove_database(app, own.get_value().key),
                ))}
        };
        let change_map = (app.is(Role::Admin) && database.table.is_some()).then(|| {
            let to = format!("{}/map", database_path(&key));
            view! { <a href=to>"Change the map or the rights"</a> }
        });
        let map = panel("Table", change_map, map_facts(&database));
        let body = view! {
            {unused_default()}
            {app.is(Role::Support).then(|| survey_panel(app, "What it holds", key.clone()))}
            <div class="columns">
                {app.is(Role::Support).then_some(map)}
                {app.is(Role::Admin).then(|| verify_panel(key.clone()))}
            </div>
        };
        page(&database.name, about, actions, body)
    })
}

pub fn survey_panel(app: App, title: &str, key: String) -> AnyView {
    let key = StoredValue::new(key);
    let survey = load(move || api::databases::survey(key.get_value()));
    let figures = show(survey, move |survey: Survey| {
        let figure = |number, what: &'static str, to: Option<String>| {
            let what = match to.filter(|_| number > 0) {
                Some(to) => view! { <a href=to>{what}</a> }.into_any(),
                None => what.into_any(),
            };
            view! {
                <div>
                    <strong>{grouped(number)}</strong>
                    " "
                    <span>{what}</span>
                </div>
            }
        };
        let shared = address(
            "/admin/labors",
            &[("database", &key.get_value()), ("email", "shared")],
        );
        let offer = (survey.to_bring_over > 0).then(|| {
            let sentence = format!(
                "The system has a user of its own on {}. As Users here, they keep their GUIDs and \
                 Member IDs.",
                count(survey.to_bring_over, "labor")
            );
            let start = app.is(Role::Admin).then(|| {
                button("primary", "Bring them over", move || {
                    bring_over(app, key.get_value())
                })
            });
            view! {
                <div class="note row apart">
                    <span>{sentence}</span>
                    {start}
                </div>
            }
        });
        let health = Some("/admin/health".to_owned());
        view! {
            <div class="figures">
                {figure(survey.all, "labors", None)} {figure(survey.active, "are active", None)}
                {figure(survey.without_email, "have no email", None)}
                {figure(survey.sharing_an_email, "share an email", Some(shared))}
                {figure(survey.repeating_an_id, "repeat a Labor ID", health)}
            </div>
            {offer}
        }
    });
    panel(title, (), figures)
}

fn bring_over(app: App, key: String) {
    app.open("Bring over the system's own users", move || {
        let key = StoredValue::new(key.clone());
        let run = move |options| api::databases::adopt_users(key.get_value(), options);
        let names = [
            "get a new User",
            "have a User already",
            "are linked already",
        ];
        show(load(move || run(ChangeOptions::PREVIEW)), move |import| {
            import_preview(app, &import, "Bring them over", names, run, drop)
        })
    });
}

fn map_facts(database: &DatabaseSetup) -> AnyView {
    let names =
        |names: Vec<String>| or_dash(Some(names.join(", ")).filter(|names| !names.is_empty()));
    let work = database.work();
    let mut all = match &database.table {
        Some(table) => table_facts(table),
        None => vec![("Table", "LaborLink's own, labor".into_any())],
    };
    let mut work_columns = vec!["whatever has a foreign key".to_owned()];
    work_columns.extend(work.work_columns);
    let copied = work
        .copied_columns
        .into_iter()
        .map(|own| format!("{} beside {}", own.column, own.beside));
    all.push(("Work", names(work_columns)));
    all.push(("Not work", names(work.not_work)));
    all.push(("Copied in a merge", names(copied.collect())));
    facts(all)
}

fn table_facts(table: &LaborTable) -> Vec<(&'static str, AnyView)> {
    let column = |own: &ColumnMap| {
        let lookup = own
            .lookup
            .as_ref()
            .map(|lookup| format!(" → {}.{}", lookup.table, lookup.label));
        (
            label(&LABOR_FIELDS, own.field),
            mono(format!("{}{}", own.column, lookup.unwrap_or_default())),
        )
    };
    let filters = table.only.iter().flatten().map(|filter| {
        let values: Vec<&str> = filter
            .values
            .iter()
            .map(|value| value.as_deref().unwrap_or("NULL"))
            .collect();
        (
            "Only where",
            format!("{} is {}", filter.column, values.join(" or ")).into_any(),
        )
    });
    let template = table
        .template_key
        .map(|key| ("Template", format!("the row with the key {key}").into_any()));
    let name = ("Table", mono(table_name(&table.schema, &table.name)));
    [name]
        .into_iter()
        .chain(table.columns.iter().map(column))
        .chain(filters)
        .chain(template)
        .collect()
}

fn verify_panel(key: String) -> AnyView {
    let form = Form::new();
    let checks = RwSignal::new(Vec::<DatabaseCheck>::new());
    let row = |check: DatabaseCheck| {
        let result = match check.passed {
            Some(true) => badge("good", "Works"),
            Some(false) => badge("bad", "Fails"),
            None => badge("", "Not tried"),
        };
        view! {
            <li>
                <div>{check.operation}<small>{check.message}</small></div>
                {result}
            </li>
        }
    };
    let results = move || {
        checks.with(|all| !all.is_empty()).then(|| {
            view! { <ul class="checks">{checks.get().into_iter().map(row).collect_view()}</ul> }
        })
    };
    let body = view! {
        <p class="quiet">
            "Tries each operation that the rights allow, in transactions that are rolled back."
        </p>
        {results}
        {form.finish("Verify")}
    };
    let verify = move || {
        form.send(api::databases::verify(key.clone()), move |found| {
            drop(checks.try_set(found))
        })
    };
    panel("Does it work?", (), form.view(body, verify))
}
