//! Importing Labors or Users from a file.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::{LaborFilter, UserFilter},
    },
    app::App,
    components::*,
    words::filled,
};

const COUNTS: CountNames = ["created", "updated", "unchanged"];

#[component]
pub fn ImportPage() -> impl IntoView {
    let app = App::get();
    let kind = app.param("kind");
    let flow = move |kind: String| {
        if kind == "users" {
            users(app)
        } else {
            labors(app)
        }
    };
    let kinds = pairs(&[("", "Labors"), ("users", "Users")]);
    let body = view! {
        <div class="toolbar">{tabs("kind", "What to import", kind.into(), kinds)}</div>
        <For each=move || [kind.get()] key=String::clone children=flow />
    };
    page(
        "Import",
        "A file is one change: you see it first, and can undo it after.",
        (),
        body,
    )
}

fn labors(app: App) -> AnyView {
    let all = app.editable_databases();
    if all.is_empty() {
        return empty(
            "No database takes labors",
            "Importing them needs a database with Write rights.",
        );
    }
    let first = filled(app.param("database").get_untracked())
        .or(all.first().map(|first| first.key.clone()))
        .unwrap_or_default();
    let chosen: Vec<_> = all
        .iter()
        .map(|database| (database.key.clone(), RwSignal::new(database.key == first)))
        .collect();
    let boxes = all
        .iter()
        .zip(&chosen)
        .map(|(database, (_, on))| checkbox(&database.name, (), *on))
        .collect_view();
    let databases = Memo::new(move |_| {
        chosen
            .iter()
            .filter(|(_, on)| on.get())
            .map(|(key, _)| key.clone())
            .collect::<Vec<_>>()
    });
    let nobody = LaborFilter {
        labor_pks: Some(Vec::new()),
        ..LaborFilter::default()
    };
    let template = button("plain", "Download a template", move || {
        let database = databases.get().first().unwrap_or(&first).clone();
        let csv = api::files::export_labors(database, nobody.clone());
        app.download("labors.csv".into(), csv)
    });
    let expected = "CSV or a workbook, with a Labor ID or an email in each row. A blank cell \
                    keeps what is there.";
    let (prefix, prefix_field) = prefix();
    let create_only = RwSignal::new(false);
    let flow = import_flow(
        expected,
        "Import this file",
        COUNTS,
        move |upload, columns, options| {
            api::files::import_labors(
                databases.get(),
                filled(prefix.get()),
                create_only.get(),
                upload,
                columns,
                options,
            )
        },
    );
    panel(
        "Labors from a spreadsheet",
        template,
        view! {
            <div class="row wide" role="group" aria-label="Into">
                <strong>"Into"</strong>
                {boxes}
            </div>
            <details>
                <summary>"From another company"</summary>
                <div class="fields">
                    {prefix_field}
                    {checkbox(
                        "Only create",
                        "A row that would change a Labor on file is left out.",
                        create_only,
                    )}
                </div>
            </details>
            {flow}
        },
    )
}

fn users(app: App) -> AnyView {
    // A blank email equals nothing, which leaves the header.
    let nobody = UserFilter {
        email: Some(String::new()),
        ..UserFilter::default()
    };
    let template = button("plain", "Download a template", move || {
        app.download("users.csv".into(), api::files::export_users(nobody.clone()))
    });
    let about = "The way in for an existing installation. Member IDs and GUIDs are kept, and no \
                 role is granted. Import the labors first. A list of leavers needs only the \
                 columns email and active.";
    let expected = "CSV or a workbook, with a row for each of a User's databases and logins.";
    let (prefix, prefix_field) = prefix();
    let run = move |upload, columns, options| {
        api::files::import_users(filled(prefix.get()), upload, columns, options)
    };
    panel(
        "Users, with their logins and links",
        template,
        view! {
            <p class="quiet">{about}</p>
            <details>
                <summary>"From another company"</summary>
                <div class="fields">{prefix_field}</div>
            </details>
            {import_flow(expected, "Import this file", COUNTS, run)}
        },
    )
}

/// What was typed, once it has settled, and its field.
fn prefix() -> (Memo<String>, AnyView) {
    let typed = text("");
    let field = Form::new()
        .field("Labor ID prefix", "laborIdPrefix")
        .hint("With B-, the file's 01200 is B-01200.")
        .text(typed);
    (settled(move || typed.get()), field)
}
