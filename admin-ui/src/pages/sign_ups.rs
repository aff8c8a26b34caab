use leptos::prelude::*;

use crate::{
    api::{LinkState, Role, SignUp, SignUpDoor, UserFilter, change, query},
    app::App,
    components::*,
    words::count,
};

pub fn awaiting() -> UserFilter {
    UserFilter { awaiting_approval: Some(true), ..UserFilter::default() }
}

#[component]
pub fn SignUpsPage() -> impl IntoView {
    let app = App::get();
    let queue = show(load(|| query::sign_ups(awaiting(), 20)), move |page| match page.total_count {
        0 => empty(
            "No one is waiting",
            "Someone who signs up with a database's key shows here, and gets in once you approve.",
        ),
        total => {
            let more = (total > 20)
                .then(|| view! { <small>{format!("The oldest 20 of {}.", count(total, "sign-up"))}</small> });
            (page.nodes.into_iter().filter_map(|sign_up| request(app, sign_up)).collect_view(), more)
                .into_any()
        }
    });
    let keys = show(
        load(query::sign_up_doors),
        move |doors| view! { <div>{doors.into_iter().map(|each| door(app, each)).collect_view()}</div> },
    );
    page(
        "Sign-ups",
        "People who ask for a password account. No one has verified their name or email.",
        (),
        (queue, panel("Sign-up keys", (), keys)),
    )
}

fn request(app: App, sign_up: SignUp) -> Option<AnyView> {
    let asked =
        sign_up.containers.iter().find(|asked| asked.resource.state == LinkState::AwaitingApproval)?.clone();
    let (id, database) = (StoredValue::new(sign_up.id), StoredValue::new(asked.database.key));
    let approve = move |labor| app.review("Approve", change::approve_sign_up(id.get_value(), labor));
    let suggested = asked.resource.suggested_labors.unwrap_or_default();
    let cards = suggested.iter().map(|labor| {
        let labor_id = labor.id.clone();
        labor_card(
            labor,
            button("primary", "Approve with this Labor", move || approve(Some(labor_id.clone()))),
        )
    });
    let pick = move || {
        app.open("Which Labor is theirs?", move || {
            labor_picker(Some(database.get_value()), "", move |labor| approve(Some(labor.id)))
        })
    };
    let body = view! {
        <p>{user_link(sign_up.member_id, &sign_up.email.unwrap_or_default())}" asks for "{asked.database.name}"."</p>
        {(!suggested.is_empty()).then(|| view! { <div class="cards suggested">{cards.collect_view()}</div> })}
        <div class="row">
            {asked.database.allows.editing.then(|| button(if suggested.is_empty() { "primary" } else { "" }, "Approve with a new Labor", move || approve(None)))}
            {button("", "Pick their Labor", pick)}
            {button("danger", "Reject", move || app.review("Reject", change::reject_sign_up(id.get_value())))}
        </div>
    };
    Some(panel(sign_up.name, badge("warn", "Awaits approval"), body))
}

fn door(app: App, door: SignUpDoor) -> AnyView {
    let (open, key) = (door.open_for_sign_up == Some(true), StoredValue::new(door.key));
    let make = move || {
        let about = "Anyone who has the key can ask for an account here. A key from before stops working.";
        app.ask(
            "Make a sign-up key",
            about,
            "Make key",
            move || change::replace_sign_up_key(key.get_value()),
            move |made| {
                let about = format!(
                    "People enter it at {}/sign-up. It is not shown again.",
                    app.viewer.get_value().public_url
                );
                app.open("Copy the key now", move || {
                    (copyable("Sign-up key", made.clone().into()), note("warn", about.clone()))
                });
            },
        );
    };
    let close = move || {
        app.ask(
            "Close sign-up",
            "The key stops working. Those who wait for approval stay.",
            "Close sign-up",
            move || change::remove_sign_up_key(key.get_value()),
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
            <div><strong>{door.name}</strong>" "{if open { badge("good", "Open for sign-up") } else { badge("", "Closed") }}</div>
            <div class="row end">{actions}</div>
        </div>
    }
    .into_any()
}
