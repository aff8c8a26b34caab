//! The list of all changes.

use leptos::prelude::*;

use crate::{
    api::{self, history::ChangeFilter},
    app::App,
    components::*,
    pages::audit::report,
    words::{KINDS, filled},
};

#[component]
pub fn HistoryPage() -> impl IntoView {
    let app = App::get();
    let [search, actor, kind] = ["q", "actor", "kind"].map(|name| app.param(name));
    let days = Days::new(app);
    let filter = move || ChangeFilter {
        from: days.from(),
        until: days.until(),
        actor: filled(actor.get()),
        kinds: kinds_in(&kind.get()),
        search: filled(search.get()),
        ..ChangeFilter::default()
    };

    let place = Place::new(app, "");
    let changes = load(move || api::history::changes(filter(), place.slice()));
    let list = show(changes, move |page| {
        let nothing = empty(
            "No change matches",
            "Try other words, other days, or fewer filters.",
        );
        let changes = view! { <div class="panel panel-body">{change_list(&page.nodes)}</div> };
        place.pages(
            Extent::of(&page.nodes, &page.page_info),
            changes.into_any(),
            nothing,
        )
    });

    let filters = (
        filter_box("Name, Labor ID or reason"),
        one_of(
            "kind",
            "Kind",
            pairs(&KINDS.map(|(value, name, _)| (value, name))),
        ),
        filter_field("actor", "By", "text"),
        Days::fields(),
    );
    let csv = move || api::history::export_changes(filter());
    report(
        "History",
        "Who changed what, when and why.",
        "history.csv",
        csv,
        filters,
        list,
    )
}

fn kinds_in(group: &str) -> Option<Vec<String>> {
    let (.., kinds) = KINDS.iter().find(|(value, ..)| *value == group)?;
    Some(kinds.split_whitespace().map(str::to_owned).collect())
}
