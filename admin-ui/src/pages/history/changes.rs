//! The list of all changes.

use leptos::prelude::*;

use crate::{
    api::{self, history::ChangeFilter},
    app::App,
    components::*,
    words::filled,
};

#[component]
pub fn HistoryPage() -> impl IntoView {
    let after = App::get().param("after");
    let changes =
        load(move || api::history::changes(ChangeFilter::default(), 30, filled(after.get())));
    let list = show(changes, |page| {
        view! {
            <div class="panel panel-body">{change_list(&page.nodes)}</div>
            {pager(None, &page.page_info)}
        }
    });
    page(
        "History",
        "Who changed what, when and why. Any change can be undone.",
        (),
        list,
    )
}
