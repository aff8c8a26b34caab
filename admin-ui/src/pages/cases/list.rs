//! The list of cases.

use leptos::prelude::*;

use crate::{api, app::App, components::*};

#[component]
pub fn Cases() -> impl IntoView {
    let app = App::get();
    let view = app.param("show");
    let place = Place::new(app, "-opened");
    let cases = load(move || {
        let oldest_first = place.is_descending_by("opened") == Some(false);
        api::cases::cases(view.get() != "closed", oldest_first, place.slice())
    });
    let list = show(cases, move |page| {
        let nothing = empty(
            "No cases here",
            "A refused sign-in opens one, and it closes by itself when the person gets in.",
        );
        let extent = Extent::of(&page.nodes, &page.page_info).among(page.total_count, "case");
        place.pages(
            extent,
            case_table(&page.nodes).sorted(place).view(),
            nothing,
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
