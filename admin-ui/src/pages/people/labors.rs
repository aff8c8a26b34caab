//! The list of one database's Labors.

use leptos::prelude::*;

use super::labor_form::new_labor;
use crate::{
    api::{
        self,
        people::{Labor, LaborFilter, Role},
    },
    app::{App, address},
    components::*,
    words::filled,
};

const VIEWS: [(&str, &str); 5] = [
    ("", "All"),
    ("linked", "Has a User"),
    ("waiting", "Waiting for first sign-in"),
    ("inactive", "Inactive"),
    ("shared", "Shared email"),
];

#[component]
pub fn Labors() -> impl IntoView {
    let app = App::get();
    let named = app.param("database");
    let search = app.param("q");
    let view = app.param("show");
    let after = app.param("after");
    let databases = app.databases.get_untracked();
    let Some(first) = databases.first().map(|database| database.key.clone()) else {
        let advice = view! { <a href="/admin/databases">"Add one first."</a> };
        return page("Labors", "", (), empty("There is no database yet", advice));
    };
    let database = Memo::new(move |_| filled(named.get()).unwrap_or(first.clone()));
    let filter = move || {
        let all = LaborFilter {
            search: filled(search.get()),
            ..LaborFilter::default()
        };
        match view.get().as_str() {
            "linked" => LaborFilter {
                linked: Some(true),
                ..all
            },
            "waiting" => LaborFilter {
                linked: Some(false),
                active: Some(true),
                ..all
            },
            "inactive" => LaborFilter {
                active: Some(false),
                ..all
            },
            "shared" => LaborFilter {
                shared_email: Some(true),
                ..all
            },
            _ => all,
        }
    };
    let labors =
        load(move || api::people::labors(database.get(), filter(), 50, filled(after.get())));
    let list = show(labors, move |page| {
        match (page.nodes.is_empty(), filter() == LaborFilter::default()) {
            (true, true) => empty(
                "No labors yet",
                "Create one or import a spreadsheet, to give people an exact ID before they sign \
                 in.",
            ),
            (true, false) => empty(
                "No Labor matches",
                "Try another search, filter or database.",
            ),
            _ => (
                labor_table(&page.nodes),
                pager(Some((page.total_count, "labor")), &page.page_info),
            )
                .into_any(),
        }
    });
    let may_edit = Memo::new(move |_| {
        app.database(&database.get())
            .is_some_and(|own| own.allows.editing)
    });
    let export = move || {
        let name = format!("labors-{}.csv", database.get());
        app.download(name, api::files::export_labors(database.get(), filter()));
    };
    let import = move || {
        may_edit.get().then(|| {
            let to = address("/admin/import", &[("database", &database.get())]);
            view! {
                <a class="button" href=to>
                    "Import"
                </a>
            }
        })
    };
    let create = move || {
        let may_create = app.is(Role::Support) && may_edit.get();
        let open = move || new_labor(app, database.get(), "", "", |_| {});
        may_create.then(|| button("primary", "New Labor", open))
    };
    let files = app
        .is(Role::Admin)
        .then(|| (button("", "Export", export), import));
    let actions = (files, create);
    let databases = databases.into_iter().map(|each| (each.key, each.name));
    let chooser = select_with(database.into(), databases, move |key| {
        app.set_param("database", &key)
    })
    .attr("aria-label", "Database");
    let bar = view! {
        <div class="toolbar">
            {chooser}{filter_box("Name, Labor ID or email")}
            {tabs("show", "Filter", view.into(), pairs(&VIEWS))}
        </div>
    };
    page(
        "Labors",
        "The records that work hangs on. Many never sign in.",
        actions,
        (bar, list),
    )
}

fn labor_table(labors: &[Labor]) -> AnyView {
    let row = |labor: &Labor| {
        [
            view! {
                <a class="name" href=labor_path(labor)>
                    {labor.name.clone()}
                </a>
                <small>{labor.email.as_deref().map(address_text)}</small>
            }
            .into_any(),
            mono(&labor.labor_id),
            view! {
                {or_dash(labor.job_title.clone())}
                <small>{labor.repair_center.clone()}</small>
            }
            .into_any(),
            work_total([labor], None).into_any(),
            labor_badge(labor),
        ]
    };
    table(
        ["Name", "Labor ID", "Job", "Work", "Status"],
        labors.iter().map(row),
    )
}
