//! The controls above a list. Each is a parameter of the address.

use leptos::prelude::*;

use super::{
    controls::select_with,
    load::{load, settled},
};
use crate::{
    api::{self, DateTime},
    app::App,
    words::start_of_day,
};

/// What is typed into a field, following the parameter and followed by it.
fn typed_parameter(name: &'static str) -> RwSignal<String> {
    let app = App::get();
    let in_address = app.param(name);
    let typed = RwSignal::new(in_address.get_untracked());
    Effect::new(move || typed.set(in_address.get()));

    let text = settled(move || typed.get());
    Effect::new(move || {
        if text.get() != in_address.get_untracked() {
            app.set_param(name, &text.get());
        }
    });
    typed
}

/// A list's search field, kept in the address as `q`.
pub fn filter_box(label: &'static str) -> AnyView {
    let typed = typed_parameter("q");
    view! { <input class="filter" type="search" aria-label=label placeholder=label bind:value=typed /> }.into_any()
}

/// `kind` is the input's type.
pub fn filter_field(name: &'static str, label: &'static str, kind: &'static str) -> AnyView {
    let typed = typed_parameter(name);
    view! {
        <label class="inline">
            <span>{label}</span>
            <input type=kind bind:value=typed />
        </label>
    }
    .into_any()
}

/// The choices are values with their labels, and a blank one is the default.
pub fn filter_choice(
    name: &'static str,
    label: &'static str,
    choices: Vec<(String, String)>,
) -> AnyView {
    let app = App::get();
    let chosen = app.param(name);
    let known = choices.clone();
    // An address may filter by what is not on offer, and the control must not say "Any" then.
    let other = Memo::new(move |_| {
        Some(chosen.get()).filter(|own| known.iter().all(|(value, _)| value != own))
    });
    let control = move || {
        let other = other.get().map(|other| (other.clone(), other));
        let choose = move |value: String| app.choose_param(name, &value);
        select_with(chosen.into(), choices.iter().cloned().chain(other), choose)
            .attr("aria-label", label)
    };
    control.into_any()
}

/// The same, after "Any provider" or the like.
pub fn one_of(name: &'static str, label: &'static str, choices: Vec<(String, String)>) -> AnyView {
    let any = (String::new(), format!("Any {name}"));
    filter_choice(name, label, [any].into_iter().chain(choices).collect())
}

pub fn database_filter() -> AnyView {
    let databases = App::get().databases.get_untracked().into_iter();
    one_of(
        "database",
        "Database",
        databases.map(|each| (each.key, each.name)).collect(),
    )
}

pub fn provider_filter() -> AnyView {
    let all = load(api::providers::providers);
    let choices = Memo::new(move |_| {
        let providers = all.get().and_then(Result::ok).into_iter().flatten();
        providers
            .map(|each| (each.key, each.name))
            .collect::<Vec<_>>()
    });
    (move || one_of("provider", "Provider", choices.get())).into_any()
}

/// Two days in the reader's own time zone, both included.
#[derive(Clone, Copy)]
pub struct Days {
    first: Memo<String>,
    last: Memo<String>,
}

impl Days {
    pub fn new(app: App) -> Self {
        Self {
            first: app.param("from"),
            last: app.param("to"),
        }
    }

    pub fn from(self) -> Option<DateTime> {
        start_of_day(&self.first.get(), 0)
    }

    pub fn until(self) -> Option<DateTime> {
        start_of_day(&self.last.get(), 1)
    }

    pub fn fields() -> AnyView {
        view! {
            <div class="toolbar">
                {filter_field("from", "From", "date")}{filter_field("to", "to", "date")}
            </div>
        }
        .into_any()
    }
}
