//! Who changed what, when and why.

use leptos::prelude::*;

use super::{
    layout::{badge, button, empty, note, panel},
    load::{load, show},
    plan::{plan_view, steps},
    values::when,
};
use crate::{
    api::{
        self, Slice,
        history::{Change, ChangeFilter},
        people::Role,
    },
    app::App,
    words::{count, grouped},
};

pub fn history_panel(filter: ChangeFilter) -> AnyView {
    if !App::get().is(Role::Support) {
        return ().into_any();
    }
    let size = RwSignal::new(10);
    let changes = load(move || api::history::changes(filter.clone(), Slice::first(size.get())));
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
    let all = change.plan.steps.total_count;
    let own_steps = change
        .own_steps
        .as_ref()
        .filter(|own| own.total_count < all);
    let (size, body) = match own_steps {
        Some(own) => {
            let sentence = format!(
                "These are their steps alone. Undo takes back all {}, for everyone in this change.",
                count(all, "step")
            );
            let size = format!(
                "{} of {} for them",
                grouped(own.total_count),
                count(all, "step")
            );
            (size, (steps(own), note("", sentence)).into_any())
        }
        None => (count(all, "step"), plan_view(&change.plan)),
    };

    let undo = match &change.undone_by {
        Some(undoer) => badge("", format!("Undone by {}", undoer.actor.name)),
        None if !change.undoable => {
            view! { <small class="quiet">"Cannot be undone"</small> }.into_any()
        }
        None if !app.is(change.role) => {
            view! { <small class="quiet">"Undo takes an administrator"</small> }.into_any()
        }
        None => button(
            "plain",
            if own_steps.is_some() {
                "Undo for everyone"
            } else {
                "Undo"
            },
            move || app.review("Undo", api::history::undo_change(id.clone())),
        ),
    };
    view! {
        <li class:undone=change.undone_by.is_some()>
            <details>
                <summary>
                    <strong>{change.plan.summary.clone()}</strong>
                    <small>
                        {change.actor.name.clone()}" · "{when(&change.at)}" · " {size}
                        {change.reason.as_ref().map(|reason| format!(" · “{reason}”"))}
                    </small>
                </summary>
                <div class="stack tight">{body}</div>
            </details>
            {undo}
        </li>
    }
    .into_any()
}
