//! The list of providers.

use leptos::prelude::*;

use super::presets::Kind;
use crate::{
    api::{self, people::Role, providers::Provider},
    app::App,
    components::*,
};

#[component]
pub fn Providers() -> impl IntoView {
    let list = show(load(api::providers::providers), |providers| {
        if providers.is_empty() {
            empty(
                "No provider yet",
                "Add the one that your people sign in with. It works at once, with no restart.",
            )
        } else {
            table(
                ["Name", "Kind", "A person gets", "Status"],
                providers.iter().map(row),
            )
        }
    });
    let add = App::get().is(Role::Admin).then(|| {
        view! {
            <a class="button primary" href="/admin/new-provider">
                "Add provider"
            </a>
        }
    });
    page(
        "Providers",
        "Who vouches for the people who sign in.",
        add,
        list,
    )
}

fn row(provider: &Provider) -> [AnyView; 4] {
    let rules = provider.access_rules.iter().flatten().map(|rule| {
        let database = &rule.database.name;
        match &rule.group {
            Some(group) => badge("", format!("{database}, if in {group}")),
            None => badge("", database.clone()),
        }
    });
    [
        view! {
            <a class="name" href=format!("/admin/providers/{}", provider.key)>
                {provider.name.clone()}
            </a>
            <small class="mono">{provider.key.clone()}</small>
        }
        .into_any(),
        Kind::of(provider).name().into_any(),
        view! {
            <span class="chips">{rules.collect_view()}</span>
            {(provider.follow_groups == Some(true))
                .then(|| view! { <small>"Follows their groups"</small> })}
        }
        .into_any(),
        status(provider),
    ]
}

pub fn status(provider: &Provider) -> AnyView {
    if provider.enabled {
        badge("good", "On")
    } else {
        badge("warn", "Switched off")
    }
}
