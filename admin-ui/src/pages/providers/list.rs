//! The list of providers.

use leptos::prelude::*;

use super::presets::Kind;
use crate::{
    api::{
        self,
        people::Role,
        providers::{Provider, ProviderUse},
    },
    app::{App, address},
    components::*,
    words::{count, grouped},
};

#[component]
pub fn Providers() -> impl IntoView {
    let providers = load(|| async {
        let providers = api::providers::providers().await?;
        Ok((providers, api::providers::provider_uses().await?))
    });
    let list = show(providers, |(providers, uses)| {
        let use_of = |provider: &Provider| uses.iter().find(|own| own.key == provider.key);
        if providers.is_empty() {
            empty(
                "No provider yet",
                "Add the one that your people sign in with. It works at once, with no restart.",
            )
        } else {
            table(
                [
                    "Name",
                    "Kind",
                    "A person gets",
                    "Users",
                    "Last used",
                    "Status",
                ],
                providers
                    .iter()
                    .map(|provider| row(provider, use_of(provider))),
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

fn row(provider: &Provider, its_use: Option<&ProviderUse>) -> [AnyView; 6] {
    let users = address(
        "/admin/users",
        &[("provider", &provider.key), ("show", "active")],
    );
    let user_count = its_use.and_then(|own| own.user_count).unwrap_or_default();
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
        view! {
            <a href=users aria-label=format!("{} of {}", count(user_count, "User"), provider.name)>
                {grouped(user_count)}
            </a>
        }
        .into_any(),
        when_or_never(&its_use.and_then(|own| own.last_use.clone())),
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
