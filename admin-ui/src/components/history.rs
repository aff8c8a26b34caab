//! Who changed what, when and why.

use leptos::prelude::*;

use super::{
    layout::{badge, button, empty, panel},
    load::{load, show},
    plan::plan_view,
    values::when,
};
use crate::{
    api::{
        self,
        history::{Change, ChangeFilter},
        people::Role,
    },
    app::App,
    words::count,
};

pub fn history_panel(filter: ChangeFilter) -> AnyView {
    if !App::get().is(Role::Support) {
        return ().into_any();
    }
    let size = RwSignal::new(10);
    let changes = load(move || api::history::changes(filter.clone(), size.get(), None));
    let list = show(changes, move |page| {
        let more = page.page_info.has_next_page.then(|| {
            button("", "Show more", move || {
                size.update(|size| *size = (*size * 2).min(1000))
            })
        });
        (
            change_list(&page.nodes),
            more.map(|more| view! { <div class="row">{more}</div> }),
        )
    });
    panel("History", (), list)
}

pub fn change_list(changes: &[Change]) -> AnyView {
    if changes.is_empty() {
        return empty(
            "No changes yet",
            "Whatever LaborLink changes is listed here, and can be undone.",
        );
    }
    view! { <ol class="history">{changes.iter().map(entry).collect_view()}</ol> }.into_any()
}

fn entry(change: &Change) -> AnyView {
    let app = App::get();
    let id = change.id.clone();
    let undo = match &change.undone_by {
        Some(undoer) => badge("", format!("Undone by {}", undoer.actor.name)),
        None if !app.is(change.role) => {
            view! { <small class="quiet">"Undo takes an administrator"</small> }.into_any()
        }
        None => button("plain", "Undo", move || {
            app.review("Undo", api::history::undo_change(id.clone()))
        }),
    };
    view! {
        <li class:undone=change.undone_by.is_some()>
            <details>
                <summary>
                    <strong>{change.plan.summary.clone()}</strong>
                    <small>
                        {change.actor.name.clone()}" · "{when(&change.at)}" · "
                        {count(change.plan.steps.total_count, "step")}
                        {change.reason.as_ref().map(|reason| format!(" · “{reason}”"))}
                    </small>
                </summary>
                <div class="stack tight">{plan_view(&change.plan)}</div>
            </details>
            {undo}
        </li>
    }
    .into_any()
}
