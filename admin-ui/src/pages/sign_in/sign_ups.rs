//! Sign-ups that await approval, and the keys that let people sign up.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::{LinkState, Role, UserFilter},
        sign_in::{SignUp, SignUpDatabase},
    },
    app::App,
    components::*,
};

#[component]
pub fn SignUpsPage() -> impl IntoView {
    let app = App::get();
    let place = Place::new(app, "");
    let sign_ups =
        load(move || api::sign_in::sign_ups(UserFilter::awaiting_approval(), place.slice()));
    let queue = show(sign_ups, move |page| {
        let nothing = empty(
            "No one is waiting",
            "Someone who signs up with a database's key shows here, and gets in once you approve.",
        );
        let extent = Extent::of(&page.nodes, &page.page_info).among(page.total_count, "sign-up");
        let requests = page
            .nodes
            .into_iter()
            .filter_map(|sign_up| request(app, sign_up));
        let requests = view! { <div class="stack">{requests.collect_view()}</div> };
        place.pages(extent, requests.into_any(), nothing)
    });
    let keys = show(load(api::sign_in::sign_up_databases), move |databases| {
        let rows = databases.into_iter().map(|each| key_row(app, each));
        view! { <div>{rows.collect_view()}</div> }
    });
    page(
        "Sign-ups",
        "People who ask for a password account. No one has verified their name or email.",
        (),
        (queue, panel("Sign-up keys", (), keys)),
    )
}

fn request(app: App, sign_up: SignUp) -> Option<AnyView> {
    let link = sign_up
        .links
        .iter()
        .find(|link| link.target.state == LinkState::AwaitingApproval)?
        .clone();
    let id = StoredValue::new(sign_up.id);
    let database = StoredValue::new(link.database.key);
    let approve = move |labor| {
        let action = api::sign_in::approve_sign_up(id.get_value(), labor);
        app.review("Approve", action)
    };
    let suggested = link.target.suggested_labors.unwrap_or_default();
    let cards = suggested.iter().map(|labor| {
        let labor_id = labor.id.clone();
        let choose = button("primary", "Approve with this Labor", move || {
            approve(Some(labor_id.clone()))
        });
        labor_card(labor, choose)
    });
    let pick = move || {
        app.open("Which Labor is theirs?", move || {
            labor_picker(Some(database.get_value()), "", move |labor| {
                approve(Some(labor.id))
            })
        })
    };
    let approve_new = link.database.allows.editing.then(|| {
        button(
            if suggested.is_empty() { "primary" } else { "" },
            "Approve with a new Labor",
            move || approve(None),
        )
    });
    let reject = button("danger", "Reject", move || {
        app.review("Reject", api::sign_in::reject_sign_up(id.get_value()))
    });
    let body = view! {
        <p class="anywhere">
            {user_link(sign_up.member_id, &sign_up.email.unwrap_or_default())}" asks for "
            {link.database.name}"."
        </p>
        {(!suggested.is_empty())
            .then(|| view! { <div class="cards suggested">{cards.collect_view()}</div> })}
        <div class="row">{approve_new} {button("", "Pick their Labor", pick)} {reject}</div>
    };
    Some(panel(sign_up.name, badge("warn", "Awaits approval"), body))
}

fn key_row(app: App, database: SignUpDatabase) -> AnyView {
    let open = database.open_for_sign_up == Some(true);
    let key = StoredValue::new(database.key);
    let make = move || {
        let about = "Anyone who has the key can ask for an account here. A key from before stops \
                     working.";
        app.ask(
            "Make a sign-up key",
            about,
            "Make key",
            move || api::sign_in::replace_sign_up_key(key.get_value()),
            move |made| {
                let about = format!(
                    "People enter it at {}/sign-up. It is not shown again.",
                    app.viewer.get_value().public_url
                );
                app.show_once("Copy the key now", "Sign-up key", made, about);
            },
        );
    };
    let close = move || {
        app.ask(
            "Close sign-up",
            "The key stops working. Those who wait for approval stay.",
            "Close sign-up",
            move || api::sign_in::remove_sign_up_key(key.get_value()),
            drop,
        )
    };
    let actions = app.is(Role::Admin).then(|| {
        (
            open.then(|| button("plain danger", "Close", close)),
            button("", if open { "Replace key" } else { "Make a key" }, make),
        )
    });
    view! {
        <div class="switch-row">
            <div>
                <strong>{database.name}</strong>
                " "
                {if open { badge("good", "Open for sign-up") } else { badge("", "Closed") }}
            </div>
            <div class="row end">{actions}</div>
        </div>
    }
    .into_any()
}
