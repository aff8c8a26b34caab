//! One provider, or a new one.

use leptos::prelude::*;

use super::{form::provider_form, list::status};
use crate::{
    api::{
        self, Fault,
        history::Action,
        people::Role,
        providers::{Provider, UpdateProviderInput},
    },
    app::{App, address},
    components::*,
    pages::segment,
};

#[component]
pub fn NewProviderPage() -> impl IntoView {
    page(
        "Add a provider",
        "Register LaborLink there, and copy three values back here.",
        (),
        provider_form(App::get(), None, Edits::new()),
    )
}

#[component]
pub fn ProviderPage() -> impl IntoView {
    let app = App::get();
    let key = segment("key");
    let provider = load_provider(key);

    let edits = Edits::new();
    Effect::new(move || key.with(|_| edits.clear()));
    show(provider, move |provider| {
        let verb = if provider.enabled {
            "Switch off"
        } else {
            "Switch on"
        };
        let action = switched(&provider.key, !provider.enabled);
        let can_sign_in = provider.oidc.is_some() || provider.ldap.is_some();
        let test =
            (app.is(Role::Admin) && can_sign_in).then(|| test_link(app, &provider.key, edits));
        let toggle = app
            .is(Role::Admin)
            .then(|| button("", verb, move || app.review(verb, action.clone())));
        let removal = api::removals::remove_provider(provider.key.clone());
        let remove = move || {
            app.review_then("Remove", removal.clone(), move |_| {
                app.go("/admin/providers")
            })
        };
        let remove =
            (app.is(Role::Admin) && !provider.enabled).then(|| button("danger", "Remove", remove));
        let actions = view! {
            <a class="button" href=address("/admin/users", &[("provider", &provider.key)])>
                "Its Users"
            </a>
            {test}
            {toggle}
            {remove}
        };
        page(
            &provider.name,
            (mono(&provider.key), status(&provider)),
            actions,
            (
                sides(&provider, false),
                provider_form(app, Some(provider.clone()), edits),
            ),
        )
    })
}

pub(super) fn load_provider(key: Memo<String>) -> Loaded<Provider> {
    load(move || {
        let key = key.get();
        let all = api::providers::providers();
        async move {
            all.await?
                .into_iter()
                .find(|provider| provider.key == key)
                .ok_or_else(Fault::nothing)
        }
    })
}

/// The two pages of a provider.
pub(super) fn sides(provider: &Provider, at_directory: bool) -> AnyView {
    let path = format!("/admin/providers/{}", provider.key);
    view! {
        <div class="toolbar">
            <nav class="tabs" aria-label="Pages of this provider">
                <a href=path.clone() aria-current=(!at_directory).then_some("true")>
                    "Signing in"
                </a>
                <a href=format!("{path}/directory") aria-current=at_directory.then_some("true")>
                    "Directory"
                </a>
            </nav>
        </div>
    }
    .into_any()
}

/// A test goes by what is saved, and leaves this page.
fn test_link(app: App, key: &str, edits: Edits) -> AnyView {
    let address = StoredValue::new(format!("/auth/{key}/start?test=true"));
    let ask_first = move |event: leptos::ev::MouseEvent| {
        if !edits.any() {
            return;
        }
        event.prevent_default();
        app.open("Your edits are not saved yet", move || {
            view! {
                <p>
                    "A test sign-in uses the saved settings. To test your edits, save them first."
                </p>
                <div class="row end">
                    {button("primary", "Back to the form", move || app.close())}
                    <a
                        class="button"
                        target="_blank"
                        rel="external"
                        href=address.get_value()
                        on:click=move |_| app.close()
                    >
                        "Test what is saved, in a new tab"
                    </a>
                </div>
            }
        });
    };
    view! {
        <a class="button" rel="external" href=address.get_value() on:click=ask_first>
            "Test sign-in"
        </a>
    }
    .into_any()
}

pub fn switched(key: &str, on: bool) -> Action {
    let input = UpdateProviderInput {
        enabled: Some(on),
        ..Default::default()
    };
    api::providers::update_provider(key.to_owned(), input)
}

/// With a button that switches it, which stands out unless it is as `wanted`.
pub fn switch_row(app: App, provider: &Provider, wanted: bool, about: &'static str) -> AnyView {
    let verb = if provider.enabled {
        "Switch off"
    } else {
        "Switch on"
    };
    let action = switched(&provider.key, !provider.enabled);
    let class = if provider.enabled == wanted {
        ""
    } else {
        "primary"
    };
    view! {
        <div class="switch-row">
            <div>
                <strong>{provider.name.clone()}</strong>
                " "
                {status(provider)}
                <p class="quiet">{about}</p>
            </div>
            {button(class, verb, move || app.review(verb, action.clone()))}
        </div>
    }
    .into_any()
}
