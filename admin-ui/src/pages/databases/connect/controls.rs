//! Controls for one part of a map each. They are drawn once, so an inspection never takes the focus
//! away.

use leptos::prelude::*;

use crate::components::*;

const NULL: &str = "NULL";

/// One of some names, or a blank that is called `none`. A name that is not among them is still
/// shown.
pub fn name_choice(
    label: impl Into<String>,
    none: &'static str,
    names: Memo<Vec<String>>,
    value: Memo<String>,
    choose: impl Fn(String) + Copy + Send + Sync + 'static,
) -> AnyView {
    let label = label.into();
    let all = Memo::new(move |_| {
        let mut all = names.get();
        all.extend(Some(value.get()).filter(|own| !own.is_empty() && !all.contains(own)));
        all
    });
    let control = move || {
        let choices = all.get().into_iter().map(|name| (name.clone(), name));
        let choices = [(String::new(), none.to_owned())]
            .into_iter()
            .chain(choices);
        select_with(value.into(), choices, choose).attr("aria-label", label.clone())
    };
    control.into_any()
}

/// It is taken when the field is left, since each edit is sent to the database.
pub fn typed(
    label: &'static str,
    placeholder: &'static str,
    value: Memo<String>,
    take: impl Fn(String) + 'static,
) -> AnyView {
    view! {
        <input
            aria-label=label
            placeholder=placeholder
            autocomplete="off"
            spellcheck="false"
            prop:value=value
            on:change=move |event| take(event_target_value(&event))
        />
    }
    .into_any()
}

/// A control with its caption above it.
pub fn captioned(caption: &'static str, control: AnyView) -> AnyView {
    view! {
        <label class="field">
            <span>{caption}</span>
            {control}
        </label>
    }
    .into_any()
}

/// A list that rows are added to and taken from.
pub fn rows(
    length: Memo<usize>,
    row: impl Fn(usize) -> AnyView + Send + Sync + 'static,
    remove: impl Fn(usize) + Copy + Send + Sync + 'static,
    add_label: &'static str,
    add: impl Fn() + 'static,
) -> AnyView {
    let all = move || {
        let each = |index| {
            view! {
                <div class="pair">
                    {untrack(|| row(index))}
                    {button("plain danger", "Remove", move || remove(index))}
                </div>
            }
        };
        (0..length.get()).map(each).collect_view()
    };
    view! {
        <div class="stack tight">
            {all}<div class="row">{button("plain add", add_label, add)}</div>
        </div>
    }
    .into_any()
}

/// "A, L, NULL".
pub fn values_in_words(values: &[Option<String>]) -> String {
    values
        .iter()
        .map(|value| value.as_deref().unwrap_or(NULL))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn values_from(text: &str) -> Vec<Option<String>> {
    let values = text
        .split(',')
        .map(str::trim)
        .filter(|value| !value.is_empty());
    values
        .map(|value| (value != NULL).then(|| value.to_owned()))
        .collect()
}
