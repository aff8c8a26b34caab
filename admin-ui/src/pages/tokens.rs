//! API tokens: making one, and revoking one.

use leptos::prelude::*;

use crate::{
    api::{self, people::Role, tokens::ApiToken},
    app::App,
    components::*,
    words::{ROLES, days_from_now, has_come, label},
};

/// In days.
const LIVES: [(Option<i32>, &str); 5] = [
    (None, "Never"),
    (Some(7), "In a week"),
    (Some(30), "In 30 days"),
    (Some(90), "In 90 days"),
    (Some(365), "In a year"),
];

#[component]
pub fn Tokens() -> impl IntoView {
    let app = App::get();
    let row = move |token: ApiToken| {
        [
            view! { <strong>{token.name.clone()}</strong> }.into_any(),
            badge("accent", label(&ROLES, token.role)),
            view! {
                {when(&token.created_at)}
                <small>"by "{token.created_by.clone()}</small>
            }
            .into_any(),
            when_or_never(&token.last_used_at),
            when_or_never(&token.expires_at),
            if token.revoked_at.is_some() {
                badge("", "Revoked")
            } else if token.expires_at.as_ref().is_some_and(has_come) {
                badge("warn", "Expired")
            } else {
                button("plain danger", "Revoke", move || revoke(app, token.clone()))
            },
        ]
    };
    let list = show(load(api::tokens::api_tokens), move |tokens| {
        if tokens.is_empty() {
            empty(
                "No API token yet",
                "Make one for each program that calls the GraphQL API, with the least role that \
                 it needs.",
            )
        } else {
            table(
                ["Name", "Role", "Made", "Last used", "Expires", "Actions"],
                tokens.into_iter().map(row),
            )
        }
    });
    page(
        "API tokens",
        "For programs. They send one as Authorization: Bearer to /graphql.",
        button("primary", "New token", move || create(app)),
        list,
    )
}

fn create(app: App) {
    app.open("New API token", move || {
        let form = Form::new();
        let name = text("");
        let role = RwSignal::new(Role::Viewer);
        let days = RwSignal::new(None);
        let body = (
            form.field("Name", "name")
                .hint("The history shows it beside whatever the program changes.")
                .text(name),
            form.field("Role", "role")
                .hint("Viewer is enough to look up Users, labors and mappings.")
                .choice(role, ROLES),
            form.field("Expires", "expiresAt")
                .hint("Whatever uses it stops working then.")
                .choice(days, LIVES),
            form.finish("Create token"),
        );
        form.view(body, move || {
            let request = api::tokens::create_api_token(
                name.get(),
                role.get(),
                days.get().map(days_from_now),
            );
            form.send(request, move |token| {
                app.changed.notify();
                app.show_once(
                    "Copy the token now",
                    "API token",
                    token.secret,
                    "It is not shown again.",
                );
            });
        })
    });
}

fn revoke(app: App, token: ApiToken) {
    let about = "Whatever uses it stops working at once. This cannot be undone.";
    app.ask(
        format!("Revoke {}", token.name),
        about,
        "Revoke",
        move || api::tokens::revoke_api_token(token.id.clone()),
        drop,
    );
}
