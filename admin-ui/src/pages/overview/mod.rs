//! The first page: what needs a person, and how signing in is going.

mod attention;
mod chart;
mod first_steps;

use leptos::prelude::*;

use super::{databases::unused_default, history::pending_changes};
use crate::{
    api::{
        self, Slice,
        databases::{DatabaseDetail, DatabasePurpose},
        history::ChangeFilter,
        people::Role,
    },
    app::{App, address},
    components::*,
    words::{count, grouped},
};
use attention::attention;
use chart::sign_in_chart;
use first_steps::first_steps;

#[component]
pub fn Overview() -> impl IntoView {
    let app = App::get();
    let databases = load(api::databases::database_details);
    let cards = show(
        databases,
        |all| view! { <div class="cards small">{all.iter().map(database_card).collect_view()}</div> },
    );
    let is_support = app.is(Role::Support);
    let about = if is_support {
        "What needs a person, and how signing in is going."
    } else {
        "The databases, and how many people have each."
    };
    let body = (
        app.is(Role::Admin).then(|| first_steps(databases)),
        unused_default(),
        is_support.then(|| for_support(app)),
        cards,
        is_support.then(recent),
    );
    page("Overview", about, (), body)
}

fn for_support(app: App) -> AnyView {
    let cases = load(|| api::cases::cases(true, false, Slice::first(5)));
    let newest = show(cases, |page| {
        let all = view! { <a href="/admin/cases">"All cases"</a> };
        (!page.nodes.is_empty())
            .then(|| panel("Newest open cases", all, case_table(&page.nodes).view()))
    });
    (
        attention(app, cases),
        sign_in_chart(),
        pending_changes(app),
        newest,
    )
        .into_any()
}

fn database_card(database: &DatabaseDetail) -> AnyView {
    let list = |path| address(path, &[("database", &database.key)]);
    let labors = database.labor_count.unwrap_or_default();
    let users = database.link_count.unwrap_or_default();
    let figures = match database.reachable {
        Some(true) => view! {
            <p>
                <span class="figure">{grouped(labors)}</span>
                <span class="quiet">{if labors == 1 { " labor" } else { " labors" }}</span>
            </p>
            <progress aria-label="Users against labors" max=labors.max(1) value=users />
            <small>
                <a href=list("/admin/users")>{count(users, "User")}" with this database"</a>
            </small>
        }
        .into_any(),
        _ => note("bad", "It cannot be reached just now."),
    };
    let kind = (database.purpose != DatabasePurpose::Production)
        .then(|| badge("warn", "Not for real work"));
    view! {
        <article class="card">
            <div class="row apart">
                <h2>
                    <a class="name" href=list("/admin/labors")>
                        {database.name.clone()}
                    </a>
                </h2>
                {kind}
            </div>
            {figures}
        </article>
    }
    .into_any()
}

fn recent() -> AnyView {
    let changes = load(|| api::history::changes(ChangeFilter::default(), Slice::first(5)));
    let changes = show(changes, |page| change_list(&page.nodes));
    panel(
        "Latest changes",
        view! { <a href="/admin/history">"All history"</a> },
        changes,
    )
}
