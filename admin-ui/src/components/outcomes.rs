//! How many people end up in each of a few groups, as a bar and as buttons that pick one.

use leptos::prelude::*;

use crate::words::grouped;

#[derive(Clone, Copy)]
pub struct Outcome {
    /// The class of its colour.
    pub tone: &'static str,
    pub name: &'static str,
    pub count: i32,
}

/// `chosen` is an index into `all`.
pub fn outcomes(all: &[Outcome], chosen: RwSignal<usize>) -> AnyView {
    let bar = all.iter().filter(|each| each.count > 0).map(|each| {
        let title = format!("{}: {}", each.name, each.count);
        view! { <span class=each.tone style:flex-grow=each.count.to_string() title=title /> }
    });
    let legend = all.iter().enumerate().map(|(index, each)| {
        view! {
            <button
                type="button"
                class=each.tone
                aria-pressed=move || (chosen.get() == index).to_string()
                on:click=move |_| chosen.set(index)
            >
                <strong>{grouped(each.count)}</strong>
                " "
                <span>{each.name}</span>
            </button>
        }
    });
    view! {
        <div class="outcome-bar" aria-hidden="true">
            {bar.collect_view()}
        </div>
        <div class="outcomes">{legend.collect_view()}</div>
    }
    .into_any()
}
