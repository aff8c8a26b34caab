//! Inputs that need no form, and the signals behind them.

use leptos::prelude::*;

pub fn text(initial: impl Into<String>) -> RwSignal<String> {
    RwSignal::new(initial.into())
}

/// A key made from a name, until the reader types one of their own.
pub fn key_following(name: RwSignal<String>) -> RwSignal<String> {
    let key = text("");
    Effect::new(move |last: Option<String>| {
        let name = name.get().to_ascii_lowercase();
        let words: Vec<&str> = name
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        if key.get_untracked() == last.unwrap_or_default() {
            key.set(words.join("-"));
        }
        words.join("-")
    });
    key
}

pub fn select<T: Clone + PartialEq + Send + Sync + 'static>(
    value: RwSignal<T>,
    choices: impl IntoIterator<Item = (T, impl Into<String>)>,
) -> AnyView {
    select_with(value.into(), choices, move |chosen| value.set(chosen))
}

pub fn select_with<T: Clone + PartialEq + Send + Sync + 'static>(
    value: Signal<T>,
    choices: impl IntoIterator<Item = (T, impl Into<String>)>,
    choose: impl Fn(T) + 'static,
) -> AnyView {
    let (values, labels): (Vec<T>, Vec<String>) = choices
        .into_iter()
        .map(|(value, label)| (value, label.into()))
        .unzip();
    let option = |(index, (own, label)): (usize, (T, String))| {
        view! {
            <option value=index prop:selected=move || value.with(|value| *value == own)>
                {label}
            </option>
        }
    };
    let options = values
        .clone()
        .into_iter()
        .zip(labels)
        .enumerate()
        .map(option)
        .collect_view();
    let change = move |event| {
        let index: Option<usize> = event_target_value(&event).parse().ok();
        if let Some(chosen) = index.and_then(|index| values.get(index)) {
            choose(chosen.clone());
        }
    };
    view! { <select on:change=change>{options}</select> }.into_any()
}

pub fn checkbox(
    label: impl Into<String>,
    hint: impl IntoView + 'static,
    value: RwSignal<bool>,
) -> AnyView {
    view! {
        <label class="check">
            <input type="checkbox" bind:checked=value />
            <span>{label.into()}<small>{hint}</small></span>
        </label>
    }
    .into_any()
}

pub fn switch(
    label: &'static str,
    about: impl IntoView + 'static,
    on: Signal<bool>,
    locked: bool,
    flip: impl Fn(bool) + 'static,
) -> AnyView {
    view! {
        <div class="switch-row">
            <div>
                <strong>{label}</strong>
                <div class="quiet">{about}</div>
            </div>
            <button
                type="button"
                class="switch"
                role="switch"
                aria-label=label
                disabled=locked
                aria-checked=move || on.get().to_string()
                on:click=move |_| flip(!on.get_untracked())
            />
        </div>
    }
    .into_any()
}
