//! A few choices side by side, above a list.

use leptos::prelude::*;

use crate::app::App;

/// Links that set one parameter of the address.
pub fn tabs(
    name: &'static str,
    label: &'static str,
    current: Signal<String>,
    choices: Vec<(String, String)>,
) -> AnyView {
    let app = App::get();
    let tab = |(value, text): (String, String)| {
        let own = value.clone();
        view! {
            <a
                href=move || app.with_param(name, &value)
                aria-current=move || (current.get() == own).then_some("true")
            >
                {text}
            </a>
        }
    };
    view! {
        <nav class="tabs" aria-label=label>
            {choices.into_iter().map(tab).collect_view()}
        </nav>
    }
    .into_any()
}

pub fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs
        .iter()
        .map(|(value, text)| ((*value).to_owned(), (*text).to_owned()))
        .collect()
}
