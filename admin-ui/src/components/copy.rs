//! Text with a button that copies it.

use leptos::prelude::*;

/// `select` marks the text, for where it cannot be put on the clipboard.
fn copy_button(text: Signal<String>, select: impl Fn() + 'static) -> AnyView {
    let copied = RwSignal::new(None);
    let copy = move |_| {
        select();
        // Browsers offer the clipboard only over https and on loopback. Elsewhere the text is left
        // selected.
        if window().is_secure_context() {
            let _ = window().navigator().clipboard().write_text(&text.get());
            copied.set(Some(text.get()));
        }
    };
    let label = move || {
        if copied.get() == Some(text.get()) {
            "Copied"
        } else {
            "Copy"
        }
    };
    view! {
        <button type="button" on:click=copy>
            {label}
        </button>
    }
    .into_any()
}

pub fn copyable(label: &'static str, text: Signal<String>) -> AnyView {
    let field = NodeRef::<leptos::html::Input>::new();
    view! {
        <div class="copyable">
            <input class="mono" readonly aria-label=label node_ref=field prop:value=text />
            {copy_button(text, move || field.get().iter().for_each(|field| field.select()))}
        </div>
    }
    .into_any()
}

pub fn copyable_lines(label: &'static str, text: Signal<String>) -> AnyView {
    let field = NodeRef::<leptos::html::Textarea>::new();
    let rows = move || text.with(|text| text.lines().count().clamp(3, 16) + 1);
    view! {
        <div class="copyable lines">
            <textarea
                class="mono"
                readonly
                rows=rows
                aria-label=label
                node_ref=field
                prop:value=text
            />
            {copy_button(text, move || field.get().iter().for_each(|field| field.select()))}
        </div>
    }
    .into_any()
}
