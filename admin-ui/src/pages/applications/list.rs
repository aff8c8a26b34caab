//! The frontends that send people here to sign in.

use leptos::prelude::*;

use super::form::{edit_application, show_secret};
use crate::{
    api::{self, applications::Application, people::Role},
    app::App,
    components::*,
    words::filled,
};

#[component]
pub fn Applications() -> impl IntoView {
    let app = App::get();
    let row = move |application: Application| {
        let databases = application
            .databases
            .iter()
            .map(|database| database.name.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        let may_read = if application.reads_directory {
            "The person, labors and links"
        } else {
            "The person"
        };
        let status = if application.enabled {
            badge("good", "On")
        } else {
            badge("warn", "Switched off")
        };
        let databases = filled(databases)
            .unwrap_or_else(|| "All".to_owned())
            .into_any();
        [
            view! {
                <strong>{application.name.clone()}</strong>
                <small>{application.start_url.clone()}</small>
            }
            .into_any(),
            view! {
                <span class="nowrap">{mono(&application.client_id)}</span>
                <small>
                    {if application.confidential { "With a secret" } else { "No secret" }}
                </small>
            }
            .into_any(),
            databases,
            may_read.into_any(),
            status,
            app.is(Role::Admin)
                .then(|| actions(app, application))
                .into_any(),
        ]
    };
    let applications = load(api::applications::applications);
    let list = show(applications, move |all| {
        if all.is_empty() {
            empty(
                "No application yet",
                "Register a frontend, and it can sign people in with any OpenID library.",
            )
        } else {
            table(
                [
                    "Name",
                    "Client ID",
                    "Databases",
                    "May read",
                    "Status",
                    "Actions",
                ],
                all.into_iter().map(row),
            )
        }
    });
    let about = "Give this to the frontend's OpenID library, with its client ID. It uses the code \
                 flow, with PKCE or a client secret.";
    let rotate = app
        .is(Role::Admin)
        .then(|| button("plain", "Rotate the signing key", move || rotate_key(app)));
    let issuer = panel(
        "Issuer",
        rotate,
        view! {
            {copyable("Issuer", app.viewer.get_value().public_url.into())}
            <small>{about}</small>
        },
    );
    let add = app.is(Role::Admin).then(|| {
        button("primary", "Add application", move || {
            edit_application(app, None)
        })
    });
    page(
        "Applications",
        "The frontends that send people here to sign in.",
        add,
        (list, issuer),
    )
}

fn actions(app: App, application: Application) -> AnyView {
    let id = application.id.clone();
    let replace = move || {
        let action = api::applications::replace_client_secret(id.clone());
        app.review_then("Replace secret", action, move |outcome| {
            show_secret(app, outcome)
        });
    };
    let replace = application
        .confidential
        .then(|| button("plain", "Replace secret", replace));
    let removal = api::removals::remove_application(application.id.clone());
    let remove = button("plain danger", "Remove", move || {
        app.review("Remove", removal.clone())
    });
    let edit = move || edit_application(app, Some(application.clone()));
    view! { <span class="nowrap">{replace}{button("plain", "Edit", edit)}{remove}</span> }
        .into_any()
}

fn rotate_key(app: App) {
    let about = "New tokens are signed with a new key. Those that are out stay good, and \
                 applications pick the key up by themselves.";
    app.ask(
        "Rotate the signing key",
        about,
        "Rotate",
        api::applications::rotate_signing_key,
        move |_| app.say("Tokens are now signed with a new key."),
    );
}
