//! The list of cases.

use leptos::prelude::*;

use crate::{api, app::App, components::*, words::filled};

#[component]
pub fn Cases() -> impl IntoView {
    let app = App::get();
    let view = app.param("show");
    let after = app.param("after");
    let cases = load(move || api::cases::cases(view.get() != "closed", 50, filled(after.get())));
    let list = show(cases, |page| {
        (
            case_table(&page.nodes),
            (page.total_count > 0)
                .then(|| pager(Some((page.total_count, "case")), &page.page_info)),
        )
    });
    let bar = view! {
        <div class="toolbar">
            {tabs("show", "Filter", view.into(), pairs(&[("", "Open"), ("closed", "Closed")]))}
        </div>
    };
    page(
        "Cases",
        "Refused sign-ins and possible duplicates. Type a caller's reference into the search box.",
        (),
        (bar, list),
    )
}
