//! The list of one database's Labors.

use leptos::prelude::*;

use super::{labor_form::new_labor, many_labors::labor_actions};
use crate::{
    api::{
        self,
        databases::{Database, LaborField},
        people::{Labor, LaborFilter, LaborOrder, LaborOrderField, Role},
    },
    app::{App, address},
    components::*,
    words::filled,
};

const VIEWS: [(&str, &str); 5] = [
    ("", "All"),
    ("active", "Active"),
    ("inactive", "Inactive"),
    ("linked", "Has a User"),
    ("unlinked", "No User"),
];
const EMAILS: [(&str, &str); 4] = [
    ("", "Any email"),
    ("missing", "No email"),
    ("present", "Has an email"),
    ("shared", "Shared email"),
];
/// In the address, for those who have no craft or center. No label is a lone space.
const NO_LABEL: &str = " ";

const ORDERS: [(&str, LaborOrderField); 6] = [
    ("name", LaborOrderField::Name),
    ("id", LaborOrderField::LaborId),
    ("email", LaborOrderField::Email),
    ("job", LaborOrderField::JobTitle),
    ("craft", LaborOrderField::Craft),
    ("center", LaborOrderField::RepairCenter),
];

/// A column that is shown where the table has its field.
struct Detail {
    field: LaborField,
    name: &'static str,
    key: &'static str,
    of: fn(&Labor) -> &Option<String>,
}

const DETAILS: [Detail; 4] = [
    Detail {
        field: LaborField::Email,
        name: "Email",
        key: "email",
        of: |labor| &labor.email,
    },
    Detail {
        field: LaborField::JobTitle,
        name: "Job title",
        key: "job",
        of: |labor| &labor.job_title,
    },
    Detail {
        field: LaborField::Craft,
        name: "Craft",
        key: "craft",
        of: |labor| &labor.craft,
    },
    Detail {
        field: LaborField::RepairCenter,
        name: "Repair center",
        key: "center",
        of: |labor| &labor.repair_center,
    },
];

#[component]
pub fn Labors() -> impl IntoView {
    let app = App::get();
    let databases = app.databases.get_untracked();
    let Some(first) = databases.first().map(|database| database.key.clone()) else {
        let advice = view! { <a href="/admin/databases">"Add one first."</a> };
        return page("Labors", "", (), empty("There is no database yet", advice));
    };
    let named = app.param("database");
    let database = Memo::new(move |_| filled(named.get()).unwrap_or(first.clone()));
    let filter = filter_in_address(app);
    let place = Place::new(app, "id");
    let shown = Memo::new(move |_| (database.get(), filter.get()));
    let selection = Selection::within(app, shown);
    let labors = load(move || {
        let order = place.order(&ORDERS);
        let order = order.map(|(field, descending)| LaborOrder { field, descending });
        let page = api::people::labors(database.get(), filter.get(), order, place.slice());
        selection.among(page, |page| page.total_count)
    });

    let list = show(labors, move |page| {
        let extent = Extent::of(&page.nodes, &page.page_info).among(page.total_count, "labor");
        let table = labor_table(&page.nodes)
            .sorted(place)
            .selectable(Some(selection));
        place.pages(extent, table.view(), nothing(&filter.get()))
    });
    let for_selected = move || {
        let database = app.database(&database.get())?;
        Some(labor_actions(app, database, filter, selection))
    };
    let selected = selection.bar("labor", for_selected.into_any());
    page(
        "Labors",
        "The records that work hangs on. Many never sign in.",
        actions(app, database, filter),
        (filters(app, databases, database), selected, list),
    )
}

fn filter_in_address(app: App) -> Memo<LaborFilter> {
    let [search, view, email, craft, center] =
        ["q", "show", "email", "craft", "center"].map(|name| app.param(name));
    Memo::new(move |_| {
        let (active, linked) = match view.get().as_str() {
            "active" => (Some(true), None),
            "inactive" => (Some(false), None),
            "linked" => (None, Some(true)),
            "unlinked" => (Some(true), Some(false)),
            _ => (None, None),
        };
        let (has_email, shared_email) = match email.get().as_str() {
            "missing" => (Some(false), None),
            "present" => (Some(true), None),
            "shared" => (None, Some(true)),
            _ => (None, None),
        };
        let label = |text: Memo<String>| Some(text.get()).filter(|text| !text.is_empty());
        LaborFilter {
            search: filled(search.get()),

            active,
            linked,
            has_email,
            shared_email,
            craft: label(craft),
            repair_center: label(center),
            ..LaborFilter::default()
        }
    })
}

fn filters(app: App, databases: Vec<Database>, database: Memo<String>) -> AnyView {
    let databases = databases.into_iter().map(|each| (each.key, each.name));
    let choose = move |key: String| app.choose_param("database", &key);
    let chooser = select_with(database.into(), databases, choose).attr("aria-label", "Database");

    let labels = load(move || api::people::labels_in_use(database.get()));
    let labels = Memo::new(move |_| labels.get().and_then(Result::ok).unwrap_or_default());
    let crafts = move || label_filter(app, "craft", "Craft", labels.get().crafts);
    let centers = move || label_filter(app, "center", "Repair center", labels.get().repair_centers);
    view! {
        <div class="toolbar">
            {chooser} {filter_box("Name, Labor ID or email")}
            {tabs("show", "Filter", app.param("show").into(), pairs(&VIEWS))} {crafts} {centers}
            {filter_choice("email", "Email", pairs(&EMAILS))}
        </div>
    }
    .into_any()
}

/// Nothing where no one has a label, unless the address filters by one.
fn label_filter(
    app: App,
    name: &'static str,
    title: &'static str,
    labels: Vec<String>,
) -> Option<AnyView> {
    if labels.is_empty() && app.param(name).get().is_empty() {
        return None;
    }
    let noun = title.to_lowercase();
    let mut choices = vec![
        (String::new(), format!("Any {noun}")),
        (NO_LABEL.to_owned(), format!("No {noun}")),
    ];
    choices.extend(labels.into_iter().map(|label| (label.clone(), label)));
    Some(filter_choice(name, title, choices))
}

fn actions(app: App, database: Memo<String>, filter: Memo<LaborFilter>) -> AnyView {
    let may_edit = Memo::new(move |_| {
        app.database(&database.get())
            .is_some_and(|own| own.allows.editing)
    });
    let export = move || {
        let name = format!("labors-{}.csv", database.get());
        app.download(
            name,
            api::files::export_labors(database.get(), filter.get()),
        );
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
    (files, create).into_any()
}

fn nothing(filter: &LaborFilter) -> AnyView {
    if *filter != LaborFilter::default() {
        return empty(
            "No Labor matches",
            "Try another search, filter or database.",
        );
    }
    empty(
        "No labors yet",
        "Create one or import a spreadsheet, to give people an exact ID before they sign in.",
    )
}

fn labor_table(labors: &[Labor]) -> Table {
    let is_there = |detail: &&Detail| labors.iter().any(|labor| labor.database.has(detail.field));
    let details: Vec<&Detail> = DETAILS.iter().filter(is_there).collect();
    let mut columns = vec![
        Column::sortable("Name", "name"),
        Column::sortable("Labor ID", "id"),
    ];
    columns.extend(
        details
            .iter()
            .map(|detail| Column::sortable(detail.name, detail.key)),
    );
    columns.extend(["Work", "Status"].map(Column::from));

    let row = |labor: &Labor| {
        let name = view! {
            <span class="chips">
                <a class="name" href=labor_path(labor)>
                    {labor.name.clone()}
                </a>
            </span>
        };
        let mut cells = vec![name.into_any(), mono(&labor.labor_id)];
        cells.extend(details.iter().map(|detail| one_line((detail.of)(labor))));
        cells.extend([work_total([labor], None).into_any(), labor_badge(labor)]);
        Row {
            item: Some((labor.labor_pk, labor.name.clone())),
            cells,
        }
    };
    Table::new(columns, labors.iter().map(row))
}
