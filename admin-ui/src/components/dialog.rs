//! The one dialog and the one toast.

use std::time::Duration;

use leptos::{html, prelude::*};
use wasm_bindgen::JsCast;

use super::layout::button;
use crate::{api, app::App};

#[component]
pub fn DialogHost() -> impl IntoView {
    let app = App::get();
    let node = NodeRef::<html::Dialog>::new();
    Effect::new(move || {
        let Some(element) = node.get() else { return };
        if app.dialog.with(Option::is_none) {
            return element.close();
        }
        request_animation_frame(move || {
            if app.dialog.with_untracked(Option::is_some)
                && (element.open() || element.show_modal().is_ok())
                && let Ok(Some(first)) =
                    element.query_selector(".dialog-body :is(input, select, button):enabled")
            {
                let _ = first.unchecked_into::<web_sys::HtmlElement>().focus();
            }
        });
    });
    // Keyed, so that one dialog's fields are never reused for the next.
    let opened = Memo::new(move |count: Option<&usize>| {
        app.dialog.with(|_| count.map_or(0, |count| count + 1))
    });
    let content = move |_| {
        app.dialog.get_untracked().map(|dialog| {
            view! {
                <div class="dialog-head">
                    <h2 id="dialog-title">{dialog.title}</h2>
                    <button class="plain" aria-label="Close" on:click=move |_| app.close()>
                        "✕"
                    </button>
                </div>
                <div class="dialog-body stack">{(dialog.body)()}</div>
            }
        })
    };
    view! {
        <dialog
            node_ref=node
            aria-labelledby="dialog-title"
            on:cancel=move |_: web_sys::Event| app.close()
        >
            <For each=move || [opened.get()] key=|count| *count children=content />
        </dialog>
    }
}

#[component]
pub fn ToastHost() -> impl IntoView {
    let app = App::get();
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        if let Some(timer) = timer.flatten() {
            timer.clear();
        }
        // A warning stays until it is dismissed. Undo stays in the history.
        app.toast.get().filter(|toast| toast.warnings.is_empty())?;
        set_timeout_with_handle(move || app.toast.set(None), Duration::from_secs(12)).ok()
    });
    let content = move || {
        app.toast.get().map(|toast| {
            let warnings = toast
                .warnings
                .into_iter()
                .map(|warning| view! { <p class="warning">{warning}</p> })
                .collect_view();
            let undo = toast.undo.map(|id| {
                button("plain", "Undo", move || {
                    app.review("Undo", api::history::undo_change(id.clone()))
                })
            });
            view! {
                <div class="toast">
                    <div>
                        <p>{toast.message}</p>
                        {warnings}
                    </div>
                    {undo}
                    <button
                        class="plain"
                        aria-label="Dismiss"
                        on:click=move |_| app.toast.set(None)
                    >
                        "✕"
                    </button>
                </div>
            }
        })
    };
    view! { <div role="status">{content}</div> }
}
