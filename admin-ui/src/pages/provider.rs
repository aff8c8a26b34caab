use leptos::prelude::*;

use super::{provider_form::provider_form, providers::status, segment};
use crate::{
    api::{Fault, Role, UpdateProviderInput, change, change::Action, query},
    app::{App, address},
    components::*,
};

#[component]
pub fn NewProviderPage() -> impl IntoView {
    page(
        "Add a provider",
        "Register LaborLink there, and copy three values back here.",
        (),
        provider_form(App::get(), None),
    )
}

#[component]
pub fn ProviderPage() -> impl IntoView {
    let (app, key) = (App::get(), segment("key"));
    let provider = load(move || {
        let (key, all) = (key.get(), query::providers());
        async move { all.await?.into_iter().find(|provider| provider.key == key).ok_or_else(Fault::nothing) }
    });
    show(provider, move |provider| {
        let (verb, action) = (
            if provider.enabled { "Switch off" } else { "Switch on" },
            switched(&provider.key, !provider.enabled),
        );
        let actions = view! {
            <a class="button" href=address("/admin/users", &[("provider", &provider.key)])>"Its Users"</a>
            {(app.is(Role::Admin) && (provider.oidc.is_some() || provider.ldap.is_some())).then(|| view! {
                <a class="button" rel="external" href=format!("/auth/{}/start?test=true", provider.key)>"Test sign-in"</a>
            })}
            {app.is(Role::Admin).then(|| button("", verb, move || app.review(verb, action.clone())))}
        };
        page(
            &provider.name,
            (mono(&provider.key), status(&provider)),
            actions,
            provider_form(app, Some(provider.clone())),
        )
    })
}

pub fn switched(key: &str, on: bool) -> Action {
    change::update_provider(key.to_owned(), UpdateProviderInput { enabled: Some(on), ..Default::default() })
}
