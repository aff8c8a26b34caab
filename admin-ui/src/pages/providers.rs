use leptos::prelude::*;

use super::presets::Kind;
use crate::{
    api::{Provider, Role, query},
    app::App,
    components::*,
};

#[component]
pub fn Providers() -> impl IntoView {
    let list = show(load(query::providers), |providers| match providers.is_empty() {
        true => empty(
            "No provider yet",
            "Add the one that your people sign in with. It works at once, with no restart.",
        ),
        false => table(["Name", "Kind", "A new person gets", "Status"], providers.iter().map(row)),
    });
    let add = App::get()
        .is(Role::Admin)
        .then(|| view! { <a class="button primary" href="/admin/new-provider">"Add provider"</a> });
    page("Providers", "Who vouches for the people who sign in.", add, list)
}

fn row(provider: &Provider) -> [AnyView; 4] {
    let rules = provider.access_rules.iter().flatten().map(|rule| {
        badge(
            "",
            rule.group
                .as_ref()
                .map_or(rule.database.name.clone(), |group| format!("{}, if in {group}", rule.database.name)),
        )
    });
    [
        view! { <a class="name" href=format!("/admin/providers/{}", provider.key)>{provider.name.clone()}</a><small class="mono">{provider.key.clone()}</small> }.into_any(),
        Kind::of(provider).name().into_any(),
        view! { <span class="chips">{rules.collect_view()}</span> }.into_any(),
        status(provider),
    ]
}

pub fn status(provider: &Provider) -> AnyView {
    if provider.enabled { badge("good", "On") } else { badge("warn", "Switched off") }
}
